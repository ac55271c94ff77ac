import * as vscode from 'vscode';
import type { Programs } from './programs.ts';

/** A name, with the members and subscripts that lead to it. */
const PATH_TO_NAME = /(?:[A-Za-z_]\w*(?:\[[^[\]]*\])*(?:\.|->|::))*[A-Za-z_]\w*$/;

/** In `list->head.size`, with the position on `head`: `list->head`. */
function expressionAt(document: vscode.TextDocument, position: vscode.Position): string | undefined {
  const word = document.getWordRangeAtPosition(position, /\w+/);
  return word && PATH_TO_NAME.exec(document.getText(word.with(word.start.with({ character: 0 }))))?.[0];
}

export function selectedExpression({ document, selection }: vscode.TextEditor): string | undefined {
  return selection.isEmpty ? expressionAt(document, selection.active) : document.getText(selection);
}

/** Puts a link to the inspector in the language hover. The debug hover, which Alt swaps for it, takes none. */
export function registerHover(programs: Programs, command: string): vscode.Disposable {
  return vscode.languages.registerHoverProvider(['c', 'cpp', 'rust', 'fortran', 'FortranFreeForm'], {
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
