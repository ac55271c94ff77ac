// Hover text for commands, formats and convenience variables.
import type { Hover } from 'vscode-languageserver';
import { takesText, type Analysis } from '../analysis.ts';
import type { Call, Entry } from '../commands.ts';
import { describeBuiltIn, FUNCTIONS } from '../convenience.ts';
import { describeFormat, formatAt, TAKES_FORMAT } from '../format-letters.ts';
import { tokensOf, touches, type Line } from '../syntax.ts';
import { findAll } from './navigation.ts';

type HoverText = [from: number, to: number, markdown: string | undefined];

export function hover(analysis: Analysis, offset: number): Hover | null {
  const statement = analysis.script.statementAt(offset);
  if (!statement) return null;
  const { line } = statement;
  const index = line.indexAt(offset);
  const notes = (analysis.calls.get(statement) ?? []).map((call) => hoverTextAt(analysis, line, call, index));
  const [from = 0, to = 0, value] = notes.findLast(Boolean) ?? [];
  return value ? { contents: { kind: 'markdown', value }, range: analysis.script.range(line.span(from, to)) } : null;
}

export function helpOf({ command, userName }: Entry): string {
  return codeBlock(`${command.name}\n\n${command.help || (userName ? 'Defined by a script.' : '')}`);
}

function hoverTextAt(analysis: Analysis, { text }: Line, call: Call, index: number): HoverText | undefined {
  const isAt = (part: { index: number; text: string }): boolean =>
    touches({ start: part.index, end: part.index + part.text.length }, index);
  const name = call.command?.name ?? '';
  const format = TAKES_FORMAT.has(name) ? formatAt(text, call.from) : undefined;
  if (format && touches({ start: format.index, end: format.end }, index)) {
    return [format.index, format.end, `\`${name}/${format.count}${format.letters}\`: ${describeFormat(name, format)}`];
  }
  const word = call.words.find(isAt);
  if (word) return [word.index, word.index + word.text.length, helpOf(word.entry)];
  const tokens = takesText(call) ? [] : [...tokensOf(text, call.from, call.to)];
  const variable = tokens.find((token) => token.kind === 'variable' && isAt(token));
  return variable && [variable.index, variable.index + variable.text.length, describeVariable(analysis, variable.text)];
}

function describeVariable(analysis: Analysis, name: string): string | undefined {
  const builtIn = describeBuiltIn(name);
  const parameters = FUNCTIONS[name]?.parameters.join(', ');
  if (builtIn) return `\`${name}${parameters ? `(${parameters})` : ''}\`: ${builtIn}`;
  const gdbHelp = analysis.table.exact('function', name.slice(1))?.command.help;
  if (gdbHelp) return codeBlock(gdbHelp);
  const first = findAll(analysis, name).find(({ isDefinition }) => isDefinition);
  const assignment = first?.script.statementAt(first.start)?.line.text.trim();
  return assignment && `A convenience variable, first set by:\n${codeBlock(assignment)}`;
}

/** The fence is longer than any run of backticks in the text, so the text cannot close it. */
function codeBlock(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}text\n${text}\n${fence}`;
}
