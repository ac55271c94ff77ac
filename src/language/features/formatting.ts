import type { FormattingOptions, TextEdit } from 'vscode-languageserver';
import type { Script } from '../script.ts';
import { skipBlanks } from '../syntax/lines.ts';

const DEEPEST_INDENT = 32;

/** Indents blocks, and changes nothing else: blanks at a line's end or after a continuation can be part of its text. */
export function formatting(script: Script, { insertSpaces, tabSize }: FormattingOptions): TextEdit[] {
  // While a block lacks its `end`, the user's indentation is more reliable than ours.
  if (script.blocks.some(({ end }) => !end)) return [];
  const unit = insertSpaces ? ' '.repeat(Math.max(Math.min(tabSize, 16), 0)) : '\t';
  return script.statements.flatMap(({ line: { start }, role, block }) => {
    if (role === 'text') return [];
    const depth = !block || role === 'blank' ? 0 : block.depth + (role === 'end' || role === 'else' ? 0 : 1);
    const newText = unit.repeat(Math.min(depth, DEEPEST_INDENT));
    const end = skipBlanks(script.text, start);
    return script.text.slice(start, end) === newText ? [] : { range: script.range({ start, end }), newText };
  });
}
