import type { FloatLayout } from './floats.ts';

/** The nearest float of at most 8 bytes, ties to even. Undefined for a number that would become infinite, or zero. */
export function nearestFloatBits(
  number: number,
  { size, exponentBits, mantissaBits: fractionBits }: FloatLayout,
): bigint | undefined {
  const infinity = ((1n << BigInt(exponentBits)) - 1n) << BigInt(fractionBits);
  const sign = number < 0 || Object.is(number, -0) ? 1n << BigInt(8 * size - 1) : 0n;
  const magnitude = Math.abs(number);
  if (Number.isNaN(number)) return infinity | (1n << BigInt(fractionBits - 1));
  if (magnitude === 0 || magnitude === Infinity) return sign | (magnitude === 0 ? 0n : infinity);

  const lowest = 2 - 2 ** (exponentBits - 1);
  const estimate = Math.floor(Math.log2(magnitude));
  const exponent = Math.max(2 ** estimate > magnitude ? estimate - 1 : estimate, lowest);
  const steps = (magnitude / 2 ** exponent) * 2 ** fractionBits;
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  // The significand's leading 1 carries into the exponent, which also covers subnormals and rounding up.
  const bits = (BigInt(exponent - lowest) << BigInt(fractionBits)) + BigInt(rounded);
  return bits === 0n || bits >= infinity ? undefined : sign | bits;
}
