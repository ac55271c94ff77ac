import { formatFloat } from '../format/floats.ts';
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
  if (kind === 'float') return size === 4 || size === 8 ? (bits) => formatFloat(bits, size) ?? '' : undefined;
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
