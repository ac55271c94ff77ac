// What a search looks for, spelled as hex digits in memory order with `?` for any digit.
import { ELEMENTS, type ElementType } from './elements.ts';
import type { Encoding } from './text.ts';
import { hexDigits, toBytes, type ByteOrder } from './words.ts';

const LONGEST_PATTERN = 4096;

/** A byte matches where `byte & mask[i]` is `bytes[i]`. */
export interface Pattern {
  bytes: Uint8Array;
  mask: Uint8Array;
}

/** Takes `dead beef`, `de ?? b? ef`, `0xde, 0xad` and `\xde\xad`. */
export function parsePattern(text: string): Pattern {
  const pairs = text.split(/[\s,]+|\\x/).flatMap(pairsOf);
  if (pairs.length === 0) throw new Error('There is nothing to search for.');
  if (pairs.length > LONGEST_PATTERN) {
    throw new Error(`A search takes at most ${LONGEST_PATTERN} bytes, not ${pairs.length}.`);
  }
  if (pairs.every((pair) => pair === '??')) throw new Error('A pattern of nothing but wildcards matches everywhere.');
  return {
    bytes: Uint8Array.from(pairs, (pair) => parseInt(pair.replaceAll('?', '0'), 16)),
    mask: Uint8Array.from(pairs, (pair) => (pair.startsWith('?') ? 0 : 0xf0) | (pair.endsWith('?') ? 0 : 0x0f)),
  };
}

function pairsOf(group: string): string[] {
  const digits = group.replace(/^0x(?=.)/i, '');
  if (/[^\da-f?]/i.test(digits)) throw new Error(`"${group}" is not hex digits. Use ? for any digit.`);
  if (digits.length % 2) throw new Error(`"${group}" has an odd number of digits. Each byte takes two.`);
  if (digits !== group && digits.length > 2) {
    throw new Error(`"${group}" has no byte order. Search for it as a number, or give its bytes without 0x.`);
  }
  return digits.match(/../g) ?? [];
}

export function textPattern(text: string, { unit, byteOrder }: Encoding): string {
  if (unit === 1) return hexDigits(new TextEncoder().encode(text), 'big');
  const units = unit === 2 ? text.split('') : Array.from(text);
  return units.map((each) => hexDigits(toBytes(BigInt(each.codePointAt(0) ?? 0), unit, byteOrder), 'big')).join('');
}

export const NUMBER_TYPES = ['int8', 'int16', 'int32', 'int64', 'float', 'double'] satisfies ElementType[];
export type NumberType = (typeof NUMBER_TYPES)[number];

/** An integer may be signed or unsigned, and in decimal, hex, octal or binary. */
export function numberPattern(given: string, type: NumberType, byteOrder: ByteOrder): string {
  const text = given.trim();
  if (type === 'float' || type === 'double') return floatPattern(text, type, byteOrder);
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.exec(text) ?? [];
  if (!digits) throw new Error(`"${text}" is not an integer.`);
  const number = sign === '-' ? -BigInt(digits) : BigInt(digits);
  const bits = 8 * ELEMENTS[type].size;
  if (number !== BigInt.asIntN(bits, number) && number !== BigInt.asUintN(bits, number)) {
    throw new Error(`${text} does not fit in ${bits} bits.`);
  }
  return hexDigits(toBytes(number, bits / 8, byteOrder), 'big');
}

function floatPattern(text: string, type: 'float' | 'double', byteOrder: ByteOrder): string {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) throw new Error(`"${text}" is not a number.`);
  const view = new DataView(new ArrayBuffer(ELEMENTS[type].size));
  const isLittle = byteOrder === 'little';
  view[type === 'float' ? 'setFloat32' : 'setFloat64'](0, Number(text), isLittle);
  if (!Number.isFinite(ELEMENTS[type].read(view, 0, isLittle))) throw new Error(`${text} does not fit in a ${type}.`);
  return hexDigits(new Uint8Array(view.buffer), 'big');
}
