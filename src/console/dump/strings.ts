import { formatAddress } from '../../format/numbers.ts';
import { decodeText, escapeText } from '../../format/text.ts';
import { escapeByte } from '../../format/utf8.ts';
import type { ByteOrder } from '../../format/words.ts';

const STRING_PREFIXES: Partial<Record<number, string>> = { 2: 'u', 4: 'U' };

/** One line per string, as `x/s` prints them. The last string ends where the value does, even without a terminator. */
export function stringRows(address: bigint, bytes: Buffer, byteOrder: ByteOrder, unit: number): string {
  let rows = '';
  for (let start = 0, end = 0; start < bytes.length; start = end += unit) {
    while (end < bytes.length && !isTerminator(bytes, end, unit)) end += unit;
    rows += `${formatAddress(address + BigInt(start))}: ${quoted(bytes.subarray(start, end), byteOrder, unit)}\n`;
  }
  return rows;
}

function isTerminator(bytes: Buffer, at: number, unit: number): boolean {
  for (let index = at; index < at + unit; index++) if (bytes[index] !== 0) return false;
  return true;
}

function quoted(bytes: Buffer, byteOrder: ByteOrder, unit: number): string {
  const leftOver = Array.from(bytes.subarray(bytes.length - (bytes.length % unit)), escapeByte).join('');
  return `${STRING_PREFIXES[unit] ?? ''}"${decodeText(bytes, { unit, byteOrder }, escapeText)}${leftOver}"`;
}
