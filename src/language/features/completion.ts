// Completion and signature help.
import { CompletionItemKind as Kind, type CompletionItem, type SignatureHelp } from 'vscode-languageserver';
import { occurrencesIn, takesText, type Analysis } from '../analysis.ts';
import { callsIn, type Call } from '../commands.ts';
import { FUNCTIONS, VARIABLES } from '../convenience.ts';
import {
  describeUnit,
  FORMAT_LETTERS,
  formatAt,
  TAKES_FORMAT,
  takesUnits,
  UNITS,
  type FormatSpec,
} from '../format-letters.ts';
import { tokensOf, touches, type Block, type Token } from '../syntax.ts';
import { helpOf } from './hover.ts';

const WORD_CHARACTER = /[\w.:-]/;

export function completion(analysis: Analysis, offset: number): CompletionItem[] {
  const statement = analysis.script.statementAt(offset);
  if (!statement || statement.role === 'comment' || statement.role === 'text') return [];
  const { line, block } = statement;
  const typed = line.text.slice(0, line.indexAt(offset));
  const [from, items] = itemsFor(analysis, typed, block, offset);
  const range = analysis.script.range({ start: line.span(from, from).start, end: offset });
  if (range.start.line !== range.end.line) return [];
  return items.map((item) => ({ ...item, textEdit: { range, newText: item.label } }));
}

/** The index at which the replaced text starts, and the completion items. */
function itemsFor(
  analysis: Analysis,
  typed: string,
  block: Block | undefined,
  offset: number,
): [number, CompletionItem[]] {
  const whole = callsIn(typed, analysis.table).at(-1);
  const token = whole && !takesText(whole) ? [...tokensOf(typed, whole.from)].at(-1) : undefined;
  if (token?.kind === 'unclosed') return [0, []];
  if (token?.kind === 'variable' && typed.endsWith(token.text)) return [token.index, variables(analysis, offset)];
  const name = whole?.command?.name ?? '';
  const format = whole && TAKES_FORMAT.has(name) ? formatAt(typed, whole.from) : undefined;
  if (format?.end === typed.length) return [typed.length, formatLetters(name, format)];

  let from = typed.length;
  while (WORD_CHARACTER.test(typed.charAt(from - 1))) from--;
  const call = callsIn(typed.slice(0, from), analysis.table).at(-1);
  if (!call || call.failed || call.from < from) return [from, []];
  return [from, [...(typed.slice(0, from).trim() ? [] : keywords(block)), ...wordsAfter(analysis, call)]];
}

function wordsAfter({ table }: Analysis, { prefix, command }: Call): CompletionItem[] {
  const kind = /^(set|show)\b/.test(prefix) ? Kind.Property : Kind.Function;
  const entries = table
    .startingWith(prefix, '')
    .filter(({ isMinor, word }) => !isMinor && /^\w/.test(word) && word !== 'end');
  return [
    ...entries.map((entry) => ({
      label: entry.word,
      kind,
      detail: entry.command.help.split('\n', 1)[0],
      documentation: { kind: 'markdown' as const, value: helpOf(entry) },
    })),
    ...(command?.values ?? []).map((label) => ({ label, kind: Kind.EnumMember })),
  ];
}

function keywords(block: Block | undefined): CompletionItem[] {
  const words = [
    ...(block ? ['end'] : []),
    ...(block?.kind === 'if' ? ['else'] : []),
    ...(block?.kind === 'commands' ? ['silent'] : []),
    ...(block?.isInLoop ? ['loop_break', 'loop_continue'] : []),
  ];
  return words.map((label) => ({ label, kind: Kind.Keyword }));
}

function formatLetters(command: string, { letters }: FormatSpec): CompletionItem[] {
  const isTaken = (choices: string): boolean => Array.from(letters).some((letter) => choices.includes(letter));
  const forms = isTaken('xzduotacfsi') ? [] : Object.entries(FORMAT_LETTERS);
  const sizes =
    isTaken('bhwg') || !takesUnits(command) ? [] : Object.keys(UNITS).map((each) => [each, describeUnit(each)]);
  return [...forms.filter(([letter]) => takesUnits(command) || !'im'.includes(letter)), ...sizes].map(
    ([label = '', detail]) => ({ label, detail, kind: Kind.Unit }),
  );
}

function variables(analysis: Analysis, offset: number): CompletionItem[] {
  const items = new Map<string, CompletionItem>();
  const offer = (label: string, isFunction?: boolean, detail?: string): void => {
    if (!items.get(label)?.detail)
      items.set(label, { label, kind: isFunction ? Kind.Function : Kind.Variable, detail });
  };
  for (const [name, text] of Object.entries(VARIABLES)) offer(name, false, text);
  for (const index of [0, 1, 2]) offer(`$arg${index}`, false, `Argument ${index} of a command of your own.`);
  const { table } = analysis;
  const functions = table.startingWith('function', '').map(({ word }) => `$${word}`);
  for (const name of table.isComplete ? functions : Object.keys(FUNCTIONS)) offer(name, true, FUNCTIONS[name]?.text);
  for (const script of analysis.sources.relatedTo(analysis.script)) {
    for (const found of occurrencesIn(analysis.of(script))) {
      const isBeingTyped = script === analysis.script && touches(found, offset);
      if (found.isDefinition && found.name.startsWith('$') && !isBeingTyped) offer(found.name, found.isFunction);
    }
  }
  return [...items.values()];
}

export function signatureHelp({ script, table }: Analysis, offset: number): SignatureHelp | null {
  const statement = script.statementAt(offset);
  if (statement?.role !== 'command') return null;
  const { line } = statement;
  const call = openCalls(line.text.slice(0, line.indexAt(offset))).findLast(({ name }) => name !== undefined);
  if (!call?.name) return null;

  // For a function that is not in our list, take the parameters from GDB's help.
  const help = table.exact('function', call.name.slice(1))?.command.help ?? '';
  const usage = /Usage: \$\w+ ?\((.*)\)/.exec(help)?.[1]?.split(/, */);
  const { parameters = usage, text = help } = FUNCTIONS[call.name] ?? {};
  if (!parameters) return null;
  let label = `${call.name}(`;
  const marked = parameters.map((parameter, index) => {
    label += (index > 0 ? ', ' : '') + parameter;
    return { label: [label.length - parameter.length, label.length] as [number, number] };
  });
  const signature = {
    label: `${label})`,
    parameters: marked,
    documentation: { kind: 'markdown' as const, value: text },
  };
  return { signatures: [signature], activeSignature: 0, activeParameter: call.commas };
}

/** The brackets that are open at the end of `typed`, outermost first. */
function openCalls(typed: string): { name: string | undefined; commas: number }[] {
  const open: ReturnType<typeof openCalls> = [];
  let previous: Token | undefined;
  for (const token of tokensOf(typed, 0)) {
    const innermost = open.at(-1);
    if (token.kind === 'close') open.pop();
    else if (token.kind === 'comma' && innermost) innermost.commas++;
    else if (token.kind === 'open') {
      const callee = previous?.kind === 'variable' && token.text === '(' ? previous.text : undefined;
      open.push({ name: typed.slice(previous?.index, token.index).trim() === callee ? callee : undefined, commas: 0 });
    }
    previous = token;
  }
  return open;
}
