import { quoteCharacter } from '../format/text.ts';
import type { NumberFormat } from '../protocol/formats.ts';
import type { Type } from './type.ts';

export function isIntegral({ kind }: Type): boolean {
  return kind === 'integer' || kind === 'character' || kind === 'boolean' || kind === 'enum';
}

/**
 * Turns a scalar's bits into text without GDB, so that a page of them costs one read.
 * Undefined where it takes GDB's knowledge of the type, as for the names of an enum.
 */
export function scalarFormatter(type: Type, format: NumberFormat): ((bits: bigint) => string) | undefined {
  const { kind, size } = type;
  if (kind === 'float') return size === 4 || size === 8 ? (bits) => formatFloat(bits, size) : undefined;
  if (!isIntegral(type)) return undefined;

  const decimal = (bits: bigint): string => String(type.isSigned ? BigInt.asIntN(size * 8, bits) : bits);
  const character = (bits: bigint): string =>
    bits > 0x10ffff ? decimal(bits) : `${decimal(bits)} ${quoteCharacter(Number(bits), size)}`;
  switch (format) {
    case 'hex':
      return (bits) => `0x${bits.toString(16)}`;
    case 'binary':
      return (bits) => `0b${bits.toString(2)}`;
    case 'octal':
      return (bits) => (bits === 0n ? '0' : `0${bits.toString(8)}`);
    case 'decimal':
      return decimal;
    case 'character':
      return character;
    case 'natural':
      if (kind === 'boolean') return (bits) => (bits > 1n ? String(bits) : String(bits === 1n));
      return kind === 'enum' ? undefined : kind === 'character' ? character : decimal;
  }
}

/** As GDB prints it, which is C's `%.9g` or `%.17g`: enough digits to tell any two apart. */
function formatFloat(bits: bigint, size: 4 | 8): string {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, bits, true);
  const [number, precision, mantissaBits] =
    size === 4 ? [view.getFloat32(0, true), 9, 23] : [view.getFloat64(0, true), 17, 52];
  const sign = bits >> BigInt(size * 8 - 1) ? '-' : '';
  if (Number.isNaN(number)) return `${sign}nan(0x${BigInt.asUintN(mantissaBits, bits).toString(16)})`;
  if (!Number.isFinite(number)) return `${sign}inf`;

  const magnitude = Math.abs(number);
  const [digits = '', power = ''] = magnitude.toExponential(precision - 1).split('e');
  const exponent = Number(power);
  const trimmed = (text: string): string => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);
  if (exponent >= -4 && exponent < precision) return sign + trimmed(magnitude.toFixed(precision - 1 - exponent));
  return `${sign}${trimmed(digits)}e${power.charAt(0)}${power.slice(1).padStart(2, '0')}`;
}
