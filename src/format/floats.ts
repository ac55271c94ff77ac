export interface FloatLayout {
  /** In bytes. */
  size: number;
  exponentBits: number;
  /** As stored. Only x87 stores the leading bit, which the others imply. */
  mantissaBits: number;
  storesLeadingBit?: true;
  /** Enough to tell any two of its numbers apart. */
  digits: number;
}

export const FLOATS = {
  half: { size: 2, exponentBits: 5, mantissaBits: 10, digits: 5 },
  bfloat16: { size: 2, exponentBits: 8, mantissaBits: 7, digits: 4 },
  float: { size: 4, exponentBits: 8, mantissaBits: 23, digits: 9 },
  double: { size: 8, exponentBits: 11, mantissaBits: 52, digits: 17 },
  x87: { size: 10, exponentBits: 15, mantissaBits: 64, storesLeadingBit: true, digits: 21 },
  quad: { size: 16, exponentBits: 15, mantissaBits: 112, digits: 36 },
} satisfies Record<string, FloatLayout>;

const BY_SIZE: Partial<Record<number, FloatLayout>> = { 2: FLOATS.half, 4: FLOATS.float, 8: FLOATS.double };

export interface FloatFields {
  isNegative: boolean;
  /** Biased, as stored. */
  exponent: number;
  mantissa: bigint;
}

export function floatFields(bits: bigint, { exponentBits, mantissaBits }: FloatLayout): FloatFields {
  return {
    isNegative: bits >> BigInt(exponentBits + mantissaBits) !== 0n,
    exponent: Number(BigInt.asUintN(exponentBits, bits >> BigInt(mantissaBits))),
    mantissa: BigInt.asUintN(mantissaBits, bits),
  };
}

/** A half, a float or a double, as GDB prints it. Undefined for any other size. */
export function formatFloat(bits: bigint, size: number): string | undefined {
  const layout = BY_SIZE[size];
  return layout && formatFloatAs(bits, layout);
}

/** Worked out in integers, so every digit is right however wide the float is. */
export function formatFloatAs(bits: bigint, layout: FloatLayout): string {
  const { isNegative, exponent, mantissa } = floatFields(bits, layout);
  const sign = isNegative ? '-' : '';
  const fractionBits = layout.mantissaBits - (layout.storesLeadingBit ? 1 : 0);
  const leadingBit = 1n << BigInt(fractionBits);
  const significand = exponent && !layout.storesLeadingBit ? mantissa | leadingBit : mantissa;
  if (exponent && significand < leadingBit) return 'invalid';
  if (exponent === 2 ** layout.exponentBits - 1) {
    return sign + (significand === leadingBit ? 'inf' : `nan(0x${mantissa.toString(16)})`);
  }
  if (significand === 0n) return `${sign}0`;
  const bias = 2 ** (layout.exponentBits - 1) - 1;
  return sign + significantDigits(significand, Math.max(exponent, 1) - bias - fractionBits, layout.digits);
}

/** C's `%g` of `significand * 2 ** power`. */
function significantDigits(significand: bigint, power: number, count: number): string {
  // Halving is the same as multiplying by 5 and moving the decimal point.
  const exact = String(power < 0 ? significand * 5n ** BigInt(-power) : significand << BigInt(power));
  const digits = roundToEven(exact.padEnd(count, '0'), count);
  const exponent = exact.length - 1 + Math.min(power, 0) + (digits.length - count);
  if (exponent < -4 || exponent >= count) {
    return `${withPoint(digits, 1)}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  }
  return exponent < 0 ? withPoint('0'.repeat(-exponent) + digits, 1) : withPoint(digits, exponent + 1);
}

/** The first `count` digits, or one more after a carry. */
function roundToEven(digits: string, count: number): string {
  const kept = BigInt(digits.slice(0, count));
  const rest = digits.slice(count);
  const roundsUp = /^50*$/.test(rest) ? kept % 2n === 1n : rest >= '5';
  return String(roundsUp ? kept + 1n : kept);
}

function withPoint(digits: string, position: number): string {
  const fraction = digits.slice(position).replace(/0+$/, '');
  return digits.slice(0, position) + (fraction && `.${fraction}`);
}
