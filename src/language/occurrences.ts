import { memoized, type Analysis } from './analysis.ts';
import type { Call } from './commands/calls.ts';
import { joinName } from './commands/table.ts';
import { describeBuiltIn } from './convenience.ts';
import { HOOK, nameDefinedBy, pythonIn } from './definitions.ts';
import type { Statement } from './syntax/blocks.ts';
import type { Line, TextSpan } from './syntax/lines.ts';
import { readPython } from './syntax/python.ts';
import { tokensOf } from './syntax/tokens.ts';

/** A use or definition of a user-defined command or variable. A variable's span excludes its `$`. */
export interface Occurrence extends TextSpan {
  /** A command's full name, or a variable's with its `$`. */
  name: string;
  isDefinition: boolean;
  isFunction?: boolean;
}

/** Commands whose argument is not an expression, so a `$` in it does not start a variable. */
const TAKES_TEXT = /^(echo|shell|make|pipe|python.*|guile.*|source|cd|directory|file|run|start|monitor|set (?!var).*)$/;
const DEFINES = /^(define|define-prefix|alias)$/;
const ASSIGNMENT = /^\s*=(?!=)/;

export function takesText({ command }: Call): boolean {
  return TAKES_TEXT.test(command?.name ?? '');
}

export const occurrencesIn = memoized((analysis): Occurrence[] => {
  const { script, definitions } = analysis;
  const defined = definitions.all.filter((each) => each.script === script);
  const inFile = script.language === 'python' ? inPython(analysis, { start: 0, end: script.text.length }) : [];
  return [
    ...defined.map(({ name, start, end }) => ({ name, start, end, isDefinition: true })),
    ...inFile,
    ...[...analysis.calls].flatMap(([statement, calls]) => calls.flatMap((call) => inCall(analysis, statement, call))),
  ];
});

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
