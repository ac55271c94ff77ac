import { formatFloat } from './floats.ts';
import { formatAddress } from './numbers.ts';
import { escapeByte } from './utf8.ts';
import { hexDigits, type ByteOrder, type MaybeBytes } from './words.ts';

const NAMED_ESCAPES: Partial<Record<string, string>> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\v': '\\v',
  '\f': '\\f',
  '\r': '\\r',
  '\\': '\\\\',
};

const signed = (bits: bigint, size: number): string => BigInt.asIntN(8 * size, bits).toString();
const padded = (bits: bigint, size: number): string => `0x${bits.toString(16).padStart(2 * size, '0')}`;

/** The formats of GDB's `x`, by their letters. Each takes the bits of a word of any size. */
const WORD_FORMATS = {
  x: padded,
  z: padded,
  d: signed,
  u: (bits) => bits.toString(),
  o: (bits) => (bits ? `0${bits.toString(8)}` : '0'),
  t: (bits, size) => bits.toString(2).padStart(8 * size, '0'),
  a: formatAddress,
  c: (bits, size) => `${signed(bits, size)} '${character(bits, size)}'`,
  f: (bits, size) => formatFloat(bits, size) ?? signed(bits, size),
} satisfies Record<string, (bits: bigint, size: number) => string>;

export type WordFormat = keyof typeof WORD_FORMATS;

/** One word, in a column of `unit`-byte words. A word with an unreadable byte is in hex, with `??` for that byte. */
export function formatWord(bytes: MaybeBytes, byteOrder: ByteOrder, format: WordFormat, unit = bytes.length): string {
  const hex = `0x${hexDigits(bytes, byteOrder)}`;
  // Part of an integer is a smaller integer, but part of a float is no number.
  const staysHex = format === 'x' || hex.includes('?') || (format === 'f' && bytes.length < unit);
  return staysHex ? hex : WORD_FORMATS[format](BigInt(hex), bytes.length);
}

/** Text as it stands between `quote`s in C. */
export function escapeText(text: string, quote: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\\"']/gu, (found) => {
    if (found === '"' || found === "'") return found === quote ? `\\${found}` : found;
    return NAMED_ESCAPES[found] ?? escapeByte(found.charCodeAt(0));
  });
}

/** A code point, or an escape for a number that is none. */
export function escapeCodePoint(code: bigint, quote: string): string {
  return code > 0x10ffffn ? `\\x${code.toString(16)}` : escapeText(String.fromCodePoint(Number(code)), quote);
}

function character(bits: bigint, size: number): string {
  return size === 1 && bits > 0x7fn ? escapeByte(Number(bits)) : escapeCodePoint(bits, "'");
}
