// Parses and describes the /FMT of `x`, `print` and similar commands: a count, a format letter and a size letter.
import { matchAt } from './syntax.ts';

export const FORMAT_LETTERS: Partial<Record<string, string>> = {
  x: 'in hex',
  z: 'in hex with leading zeros',
  d: 'in signed decimal',
  u: 'in unsigned decimal',
  o: 'in octal',
  t: 'in binary',
  a: 'as an address and its symbol',
  c: 'as a character',
  f: 'as floating point',
  s: 'as a string',
  i: 'as machine instructions',
  r: 'without pretty printers',
  m: 'with memory tags',
};

export const UNITS: Partial<Record<string, { name: string; bytes: number }>> = {
  b: { name: 'byte', bytes: 1 },
  h: { name: 'halfword', bytes: 2 },
  w: { name: 'word', bytes: 4 },
  g: { name: 'giant word', bytes: 8 },
};

export const TAKES_FORMAT = new Set(['x', 'print', 'output', 'call', 'display']);
export const takesUnits = (command: string): boolean => command === 'x' || command === 'display';

export interface FormatSpec {
  /** The index of the slash. `end` is the index after the last letter. */
  index: number;
  end: number;
  count: string;
  letters: string;
}

const COUNT = /-?\d*/y;
const LETTERS = /[a-z]*/y;

export function formatAt(text: string, index: number): FormatSpec | undefined {
  if (text[index] !== '/') return undefined;
  const count = matchAt(COUNT, text, index + 1) ?? '';
  const letters = matchAt(LETTERS, text, index + 1 + count.length) ?? '';
  return { index, end: index + 1 + count.length + letters.length, count, letters };
}

export function describeUnit(letter: string, isPlural = true): string | undefined {
  const unit = UNITS[letter];
  return unit && `${unit.name}${isPlural ? 's' : ''}${unit.bytes > 1 ? ` of ${unit.bytes} bytes` : ''}`;
}

/** For example, "20 giant words of 8 bytes, in hex". The last format letter and the last size letter win. */
export function describeFormat(command: string, { count, letters }: FormatSpec): string {
  const lastOf = (choices: string): string => Array.from(letters).findLast((each) => choices.includes(each)) ?? '';
  const [form, size] = [lastOf('xzduotacfsi'), lastOf('bhwg')];
  const extras = [lastOf('r'), lastOf('m')].flatMap((letter) => FORMAT_LETTERS[letter] ?? []);
  const readsMemory = command === 'x' || size !== '' || (command === 'display' && /[si]/.test(form));
  if (!readsMemory) return ['the value', ...(form ? [FORMAT_LETTERS[form]] : []), ...extras].join(', ');

  const number = count.replace('-', '') || '1';
  const plural = number === '1' ? '' : 's';
  const characters = size === 'h' || size === 'w' ? ` of ${UNITS[size]?.bytes ?? 1}-byte characters` : '';
  const impliedSize = form === 'a' ? `pointer${plural}` : form === 'c' ? `byte${plural}` : undefined;
  const unit = describeUnit(size, number !== '1') ?? impliedSize ?? `unit${plural} of the size last used`;
  const parts =
    form === 'i'
      ? [`${number} machine instruction${plural}`]
      : form === 's'
        ? [`${number} string${plural}${characters}`]
        : [`${number} ${unit}`, FORMAT_LETTERS[form] ?? 'in the format last used'];
  return [...parts, ...(count.startsWith('-') ? ['backwards from the address'] : []), ...extras].join(', ');
}
