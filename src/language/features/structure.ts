// The features that follow a script's block structure: outline, folding and indentation.
import {
  FoldingRangeKind,
  SymbolKind,
  type DocumentSymbol,
  type FoldingRange,
  type FormattingOptions,
  type TextEdit,
} from 'vscode-languageserver';
import { findOccurrences, type Analysis, type Occurrence } from '../analysis.ts';
import { HOOK } from '../definitions.ts';
import type { Script } from '../script.ts';
import { skipBlanks } from '../syntax.ts';

const DEEPEST_INDENT = 32;

/** The script's commands and variables. A variable is listed where it is first set. */
export function outline(analysis: Analysis): DocumentSymbol[] {
  const { script } = analysis;
  const symbols: DocumentSymbol[] = [];
  const seen = new Set<string>();
  let enclosing: { end: number; children: DocumentSymbol[] } | undefined;
  const defined: Occurrence[] = [];
  for (const each of findOccurrences(analysis)) if (each.isDefinition) defined.push(each);
  for (const found of defined.sort((a, b) => a.start - b.start)) {
    const { name, isFunction } = found;
    const statement = script.statementAt(found.start);
    const isVariable = name.startsWith('$') && !isFunction;
    if (!statement || (isVariable && seen.has(name))) continue;
    seen.add(name);
    const block = isVariable ? undefined : statement.opens;
    const span = {
      start: statement.line.start,
      end: block ? (block.end?.end ?? script.text.length) : statement.line.end,
    };
    const kind = isVariable ? SymbolKind.Variable : HOOK.test(name) ? SymbolKind.Event : SymbolKind.Function;
    const range = script.range({ start: span.start, end: Math.max(span.end, found.end) });
    const symbol = { name, kind, range, selectionRange: script.range(found), children: [] };
    if (enclosing && found.start < enclosing.end) enclosing.children.push(symbol);
    else {
      symbols.push(symbol);
      enclosing = block && { end: span.end, children: symbol.children };
    }
  }
  return symbols;
}

/** Folding ranges for blocks and comments. `else` and `end` lines stay visible. */
export function folding(script: Script): FoldingRange[] {
  const ranges: FoldingRange[] = script.blocks.flatMap(({ head, else: middle, end }) => {
    const lines = [head, middle, end].flatMap((line) => (line ? script.lineNumber(line.start) : []));
    return lines.slice(1).map((next, index) => ({ startLine: lines[index] ?? 0, endLine: next - 1 }));
  });
  let comments: FoldingRange | undefined;
  for (const { role, line } of script.statements) {
    if (role !== 'comment') comments = undefined;
    else if (comments) comments.endLine = script.lineNumber(line.end);
    else
      ranges.push(
        (comments = { startLine: script.lineNumber(line.start), endLine: 0, kind: FoldingRangeKind.Comment }),
      );
  }
  return ranges.filter(({ startLine, endLine }) => endLine > startLine);
}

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
