import * as vscode from 'vscode';
import { expressionAround } from '../format/source-text.ts';
import type { Programs } from './programs.ts';

const LANGUAGES = ['c', 'cpp', 'cuda-cpp', 'rust', 'fortran', 'fortran-modern', 'FortranFreeForm', 'FortranFixedForm'];

/** In `list->head.size`, with the position on `head`: that of `list->head`. */
function rangeAt(document: vscode.TextDocument, { line, character }: vscode.Position): vscode.Range | undefined {
  const columns = expressionAround(document.lineAt(line).text, character, isFortran(document));
  return columns && new vscode.Range(line, columns[0], line, columns[1]);
}

/** VS Code itself does not know Fortran, so without an extension for it a file's name has to tell. */
function isFortran({ languageId, fileName }: vscode.TextDocument): boolean {
  return /fortran/i.test(languageId) || /\.f(\d\d|or)?$/i.test(fileName);
}

function expressionAt(document: vscode.TextDocument, position: vscode.Position): string | undefined {
  const range = rangeAt(document, position);
  return range && document.getText(range);
}

/** Says what the debug hover evaluates. VS Code would ask it in other debuggers' sessions too, so it is there only in ours. */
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
      vscode.debug.activeDebugSession?.type === 'giantword'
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

/** Puts a link to the inspector in the language hover. The debug hover, which Alt swaps for it, takes none. */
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
