// Resolves a script's commands, and finds where user-defined commands and variables occur.
import { callsIn, joinName, type Call, type CommandTable } from './commands.ts';
import { describeBuiltIn } from './convenience.ts';
import { Definitions, HOOK, nameDefinedBy, pythonIn, readPython } from './definitions.ts';
import type { Script, Sources } from './script.ts';
import { tokensOf, type Line, type Statement, type TextSpan } from './syntax.ts';

/** Commands whose argument is not an expression, so a `$` in it does not start a variable. */
const TAKES_TEXT = /^(echo|shell|make|pipe|python.*|guile.*|source|cd|directory|file|run|start|monitor|set (?!var).*)$/;
const DEFINES = /^(define|define-prefix|alias)$/;
const ASSIGNMENT = /^\s*=(?!=)/;

/** Memoizes `compute` for each analysis. */
export function memoized<T>(compute: (analysis: Analysis) => T): (analysis: Analysis) => T {
  const results = new WeakMap<Analysis, T>();
  return (analysis) => {
    const result = results.get(analysis) ?? compute(analysis);
    results.set(analysis, result);
    return result;
  };
}

const analyses = new WeakMap<Script, Analysis>();

/** Resolves each command of a script against GDB's own commands and those that related scripts define. */
export class Analysis {
  readonly definitions: Definitions;
  readonly calls = new Map<Statement, Call[]>();

  private constructor(
    readonly script: Script,
    readonly sources: Sources,
    readonly builtIn: CommandTable,
  ) {
    const definitions = (this.definitions = new Definitions(builtIn, sources));
    const sourced = new Set(sources.withSourced([script]));
    definitions.postpone(script);
    for (const other of [...sources.initScripts, ...sources.relatedTo(script)])
      if (!sourced.has(other)) definitions.read(other);
    definitions.readLast(script, (statement) => this.calls.set(statement, this.callsNow(statement)));

    // A deferred block runs later, so it may use commands that are defined below it.
    for (const [statement, calls] of this.calls) {
      if (!statement.block?.isDeferred || calls.every(isCertain)) continue;
      const later = this.callsNow(statement);
      if (!later.some(({ failed }) => failed) || calls.some(({ failed }) => failed)) this.calls.set(statement, later);
    }
  }

  /** Cached until a script changes. */
  static of(script: Script, sources: Sources, builtIn: CommandTable): Analysis {
    const known = analyses.get(script);
    const analysis =
      known?.sources === sources && known.builtIn === builtIn ? known : new Analysis(script, sources, builtIn);
    analyses.set(script, analysis);
    return analysis;
  }

  get table(): CommandTable {
    return this.definitions.table;
  }

  /** The analysis of another script, with the same sources and built-in commands. */
  of(script: Script): Analysis {
    return Analysis.of(script, this.sources, this.builtIn);
  }

  private callsNow({ line }: Statement): Call[] {
    return callsIn(line.text, this.table);
  }
}

/** Whether the call resolves the same after any later definition, unless that replaces a built-in command. */
function isCertain({ failed, words }: Call): boolean {
  return !failed && words.every(({ text, entry }) => text === entry.word && !entry.userName);
}

/** A use or definition of a user-defined command or variable. A variable's span excludes its `$`. */
export interface Occurrence extends TextSpan {
  /** A command's full name, or a variable's with its `$`. */
  name: string;
  isDefinition: boolean;
  isFunction?: boolean;
}

export function takesText({ command }: Call): boolean {
  return TAKES_TEXT.test(command?.name ?? '');
}

export const occurrencesIn = memoized((analysis) => [...findOccurrences(analysis)]);

/** One at a time, for a caller that keeps few of them. */
export function* findOccurrences(analysis: Analysis): Generator<Occurrence> {
  const { script, definitions } = analysis;
  for (const { script: owner, name, start, end } of definitions.all)
    if (owner === script) yield { name, start, end, isDefinition: true };
  if (script.language === 'python') yield* inPython(analysis, { start: 0, end: script.text.length });
  for (const [statement, calls] of analysis.calls) for (const call of calls) yield* inCall(analysis, statement, call);
}

function inCall(analysis: Analysis, statement: Statement, call: Call): Occurrence[] {
  const { line } = statement;
  const python = call.isMention ? undefined : pythonIn(statement, call);
  if (python) return inPython(analysis, python);
  const isDefining = DEFINES.test(call.command?.name ?? '') && !call.isMention;
  // The rest of the line belongs to the nested command, if there is one.
  const next = analysis.calls.get(statement)?.find(({ from }) => from > call.from);
  const to = next?.words[0]?.index ?? next?.from ?? call.to;
  return [
    ...commandsIn(line, call),
    ...(isDefining ? inNewName(analysis, line, call) : takesText(call) ? [] : variablesIn(line, call, to)),
  ];
}

function commandsIn(line: Line, { words }: Call): Occurrence[] {
  return words.flatMap(({ entry: { userName }, index, text }) =>
    userName ? { name: userName, ...line.spanOf({ index, text }), isDefinition: false } : [],
  );
}

/** `define mine hook-dump` names `mine` and `mine dump`. */
function inNewName({ table }: Analysis, line: Line, call: Call): Occurrence[] {
  const { prefix, under, word } = nameDefinedBy(line, call, table);
  const hook = HOOK.exec(word?.text ?? '')?.[0];
  const hooked = word && hook && table.exact(prefix, word.text.slice(hook.length));
  if (!hooked || !hooked.userName) return commandsIn(line, under);
  const span = line.span(word.index + hook.length, word.index + word.text.length);
  return [...commandsIn(line, under), { name: joinName(prefix, hooked.word), ...span, isDefinition: false }];
}

function variablesIn(line: Line, { command, from }: Call, to: number): Occurrence[] {
  if (!line.text.includes('$', from)) return [];
  // The string of an `eval` is itself a command.
  const tokens = [...tokensOf(line.text, from, to)].flatMap((token) =>
    token.kind === 'string' && command?.name === 'eval'
      ? [...tokensOf(line.text, token.index + 1, token.index + token.text.length - 1)]
      : token,
  );
  return tokens.flatMap(({ kind, text: name, index }) => {
    const end = index + name.length;
    if (kind !== 'variable' || describeBuiltIn(name)) return [];
    return { name, ...line.span(index + 1, end), isDefinition: ASSIGNMENT.test(line.text.slice(end, end + 40)) };
  });
}

function inPython({ script, table }: Analysis, { start, end }: TextSpan): Occurrence[] {
  return readPython(script.text.slice(start, end), start).names.flatMap(({ kind, name, ...rest }): Occurrence[] => {
    if (kind === 'function' || kind === 'variable') {
      return describeBuiltIn(`$${name}`) ? [] : [{ ...rest, name: `$${name}`, isFunction: kind === 'function' }];
    }
    return !rest.isDefinition && table.exact('', name)?.userName ? [{ ...rest, name }] : [];
  });
}
