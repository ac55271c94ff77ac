// Finds the expression under the cursor in source code, for hovers and the inspector.
import * as vscode from 'vscode';
import { expressionAround } from '../format/source-text.ts';
import type { Programs } from './programs.ts';
import { DEBUG_TYPE } from './servers.ts';

const LANGUAGES = ['c', 'cpp', 'cuda-cpp', 'rust', 'fortran', 'fortran-modern', 'FortranFreeForm', 'FortranFixedForm'];

/** The range of the expression at a position. On `head` in `list->head.size`, that is `list->head`. */
function rangeAt(document: vscode.TextDocument, { line, character }: vscode.Position): vscode.Range | undefined {
  const columns = expressionAround(document.lineAt(line).text, character, isFortran(document));
  return columns && new vscode.Range(line, columns[0], line, columns[1]);
}

/** VS Code has no built-in Fortran language, so fall back on the file name. */
function isFortran({ languageId, fileName }: vscode.TextDocument): boolean {
  return /fortran/i.test(languageId) || /\.f(\d\d|or)?$/i.test(fileName);
}

function expressionAt(document: vscode.TextDocument, position: vscode.Position): string | undefined {
  const range = rangeAt(document, position);
  return range && document.getText(range);
}

/** Tells the debug hover what to evaluate. Registered only during our sessions, or it would affect other debuggers. */
export function registerEvaluatableExpressions(): vscode.Disposable {
  const selector = [...LANGUAGES, { pattern: '**/*.{f,F,for,f[0-9][0-9],F[0-9][0-9]}' }];
  const provideEvaluatableExpression = (
    document: vscode.TextDocument,
    position: vscode.Position,
  ): vscode.EvaluatableExpression | undefined => {
    const range = rangeAt(document, position);
    return range && new vscode.EvaluatableExpression(range);
  };
  let provider: vscode.Disposable | undefined;
  const follow = (): void => {
    provider?.dispose();
    provider =
      vscode.debug.activeDebugSession?.type === DEBUG_TYPE
        ? vscode.languages.registerEvaluatableExpressionProvider(selector, { provideEvaluatableExpression })
        : undefined;
  };
  follow();
  return vscode.Disposable.from(vscode.debug.onDidChangeActiveDebugSession(follow), {
    dispose: () => void provider?.dispose(),
  });
}

export function selectedExpression({ document, selection }: vscode.TextEditor): string | undefined {
  return selection.isEmpty ? expressionAt(document, selection.active) : document.getText(selection);
}

/** Adds an inspector link to the language hover, which Alt shows while debugging. The debug hover cannot hold links. */
export function registerHover(programs: Programs, command: string): vscode.Disposable {
  return vscode.languages.registerHoverProvider(LANGUAGES, {
    provideHover(document, position) {
      const expression = programs.active?.state.status === 'stopped' ? expressionAt(document, position) : undefined;
      if (!expression) return undefined;
      const argument = encodeURIComponent(JSON.stringify([expression])).replace(/[()]/g, (each) =>
        each === '(' ? '%28' : '%29',
      );
      const link = new vscode.MarkdownString(`[Inspect Memory](command:${command}?${argument}) of `).appendText(
        expression,
      );
      link.isTrusted = { enabledCommands: [command] };
      return new vscode.Hover(link);
    },
  });
}
