import { countOf } from '../../format/numbers.ts';
import type { Call } from '../commands/calls.ts';
import { skipBlanks, type Line } from '../syntax/lines.ts';
import { ARGUMENT, tokensOf, type Token } from '../syntax/tokens.ts';
import type { Problem } from './problem.ts';

const CONVERSION = /%%|%[-+ #0]*\d*(?:\.\d*)?(?:ll|DD|[hlLHDzt])?(V\[[^\]]*\]|.?)/gs;
const KNOWN_CONVERSION = /^[diuxXocspeEfgGaAV]/;
/** A comma in template arguments does not separate printf arguments. */
const TEMPLATE_COMMA = /\w<[^<>]*,/;

export function checkPrintf(line: Line, { command, from, to }: Call): Problem | undefined {
  if (!/^(printf|eval|dprintf)$/.test(command?.name ?? '')) return undefined;
  const { text } = line;
  const problem = (start: number, end: number, message: string): Problem => ({
    ...line.span(start, end),
    code: 'printf',
    message,
  });
  const tokens = [...tokensOf(text, from, to)];
  const format = tokens.find(({ kind, index }) => kind === 'string' && (command?.name === 'dprintf' || index === from));
  if (!format) {
    const isKnowable = command?.name !== 'dprintf' && !ARGUMENT.test(text);
    return isKnowable ? problem(line.indent, to, 'The format comes first, in double quotes.') : undefined;
  }

  const formatEnd = format.index + format.text.length;
  const conversions = [...format.text.slice(1, -1).matchAll(CONVERSION)].filter(([whole]) => whole !== '%%');
  const bad = ARGUMENT.test(format.text)
    ? undefined
    : conversions.find(([, letter = '']) => !KNOWN_CONVERSION.test(letter));
  if (bad) {
    const start = format.index + 1 + bad.index;
    return problem(start, start + bad[0].length, `GDB has no conversion "${bad[0]}". For a percent sign, write %%.`);
  }
  const next = skipBlanks(text, formatEnd);
  if (next < to && text[next] !== ',') {
    const fixes = text[next] === '#' ? [] : [{ ...line.span(formatEnd, formatEnd), text: ',', title: 'Add a comma' }];
    return { ...problem(next, to, 'A comma has to follow the format.'), fixes };
  }

  const values = argumentsOf(text, tokens.slice(tokens.indexOf(format) + 1), to);
  const isCountable =
    !TEMPLATE_COMMA.test(text.slice(formatEnd, formatEnd + 1000)) && !/%[-\d.]*\$arg/.test(format.text);
  // `$arg0` is substituted as text, so it can expand to several values.
  const mayHoldMore = values.length < conversions.length && values.some((value) => ARGUMENT.test(value));
  if (mayHoldMore) return undefined;
  if (values.length !== conversions.length && isCountable) {
    const [wanted, given] = [countOf(conversions.length, 'argument'), values.length === 1 ? 'is' : 'are'];
    return problem(format.index, to, `The format takes ${wanted}, but ${values.length} ${given} given.`);
  }
  const misfit = conversions.findIndex(
    ([, letter = ''], index) => /^[^spV]/.test(letter) && /^"[^"]*"$/.test(values[index] ?? ''),
  );
  const message = `"${conversions[misfit]?.[0] ?? ''}" takes a number, but argument ${misfit + 1} is a string.`;
  return misfit < 0 ? undefined : { ...problem(next, to, message), severity: 'warning' };
}

/** Splits the arguments at top-level commas. GDB allows a trailing comma. */
function argumentsOf(text: string, tokens: Token[], to: number): string[] {
  let depth = 0;
  const commas = tokens.filter(({ kind }) => {
    depth += kind === 'open' ? 1 : kind === 'close' ? -1 : 0;
    return kind === 'comma' && depth <= 0;
  });
  const values = commas.map(({ index }, position) => text.slice(index + 1, commas[position + 1]?.index ?? to).trim());
  return values.at(-1) === '' ? values.slice(0, -1) : values;
}
