import { formatFloat } from './floats.ts';
import { formatAddress } from './numbers.ts';
import { quoteCharacter } from './text.ts';
import { hexDigits, type ByteOrder, type MaybeBytes } from './words.ts';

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
  c: (bits, size) => `${signed(bits, size)} ${quoteCharacter(Number(bits), size)}`,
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
