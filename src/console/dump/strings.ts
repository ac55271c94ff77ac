import { formatAddress } from '../../format/numbers.ts';
import { decodeUtf8, escapeByte } from '../../format/utf8.ts';
import { escapeCodePoint, escapeText } from '../../format/word-formats.ts';
import { toUnsigned, type ByteOrder } from '../../format/words.ts';

/** A line for each string in `bytes`, as `x/s` prints them. The last ends with the value, terminated or not. */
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
  if (unit === 1) return `"${decodeUtf8(bytes, (text) => escapeText(text, '"'))}"`;
  const count = Math.floor(bytes.length / unit);
  const codes = Array.from({ length: count }, (_, index) =>
    toUnsigned(bytes.subarray(index * unit, (index + 1) * unit), byteOrder),
  );
  const leftOver = Array.from(bytes.subarray(count * unit), escapeByte).join('');
  // UTF-16 is joined before it is escaped, so that surrogate pairs become their characters.
  return unit === 2
    ? `u"${escapeText(codes.map((code) => String.fromCharCode(Number(code))).join(''), '"')}${leftOver}"`
    : `U"${codes.map((code) => escapeCodePoint(code, '"')).join('')}${leftOver}"`;
}
