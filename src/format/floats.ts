/** IEEE 754's binary formats by their size in bytes, each with the digits that tell any two of its numbers apart. */
const LAYOUTS: Partial<Record<number, { exponentBits: number; fractionBits: number; digits: number }>> = {
  2: { exponentBits: 5, fractionBits: 10, digits: 5 },
  4: { exponentBits: 8, fractionBits: 23, digits: 9 },
  8: { exponentBits: 11, fractionBits: 52, digits: 17 },
};

/** A half, a float or a double, as GDB prints it. Undefined for any other size. */
export function formatFloat(bits: bigint, size: number): string | undefined {
  const layout = LAYOUTS[size];
  if (!layout) return undefined;
  const { exponentBits, fractionBits, digits } = layout;
  const fraction = Number(BigInt.asUintN(fractionBits, bits));
  const exponent = Number(BigInt.asUintN(exponentBits, bits >> BigInt(fractionBits)));
  const sign = bits >> BigInt(exponentBits + fractionBits) ? '-' : '';
  if (exponent === 2 ** exponentBits - 1) return sign + (fraction ? `nan(0x${fraction.toString(16)})` : 'inf');
  const bias = 2 ** (exponentBits - 1) - 1;
  const significand = (exponent ? 1 : 0) + fraction / 2 ** fractionBits;
  return sign + significantDigits(significand * 2 ** (Math.max(exponent, 1) - bias), digits);
}

/** C's `%g`. */
function significantDigits(magnitude: number, digits: number): string {
  const trimmed = (text: string): string => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);
  const [mantissa = '', power = ''] = magnitude.toExponential(digits - 1).split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < digits) return trimmed(magnitude.toFixed(digits - 1 - exponent));
  return `${trimmed(mantissa)}e${power.charAt(0)}${power.slice(1).padStart(2, '0')}`;
}
