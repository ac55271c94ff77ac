import type { Call } from '../commands/calls.ts';
import type { Line } from '../syntax/lines.ts';
import { ARGUMENT, tokensOf } from '../syntax/tokens.ts';
import type { Problem } from './problem.ts';

/** In other commands, such as `echo`, a quote may be an ordinary character. */
const TAKES_EXPRESSIONS = new Set([
  ...['print', 'output', 'call', 'display', 'x', 'printf', 'eval', 'dprintf', 'set', 'set variable', 'if', 'while'],
  ...['init-if-undefined', 'condition', 'break', 'tbreak', 'watch', 'return', 'ptype', 'whatis', 'find'],
]);

export function checkStrings(line: Line, { command, from, to }: Call): Problem | undefined {
  if (!TAKES_EXPRESSIONS.has(command?.name ?? '') || !line.text.includes('"')) return undefined;
  const last = [...tokensOf(line.text, from, to)].at(-1);
  if (last?.kind !== 'unclosed') return undefined;
  const text = last.text.trimEnd();
  const span = line.span(last.index, last.index + text.length);
  // If the string has a comma, the missing quote may belong before it.
  const isPlain = !/,|\\$/.test(text) && !ARGUMENT.test(text);
  return {
    ...span,
    code: 'unclosed-string',
    message: 'This string has no closing quote.',
    fixes: isPlain ? [{ start: span.end, end: span.end, text: '"', title: 'Close the string' }] : [],
  };
}
