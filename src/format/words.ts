export type ByteOrder = 'little' | 'big';

/** Bytes in memory order. An unreadable byte is undefined, so that it can never pass for zero. */
export type MaybeBytes = ArrayLike<number | undefined>;

export const GIANT_WORD = 8;

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** The bytes as one number: two hex digits each, most significant first, and `??` for an unreadable one. */
export function hexDigits(bytes: MaybeBytes, byteOrder: ByteOrder): string {
  let digits = '';
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[byteOrder === 'big' ? index : bytes.length - 1 - index];
    digits += byte === undefined ? '??' : (HEX_PAIRS[byte] ?? '');
  }
  return digits;
}

export function toUnsigned(bytes: Uint8Array, byteOrder: ByteOrder, start = 0, length = bytes.length): bigint {
  if (length > 8) return BigInt(`0x${hexDigits(bytes.subarray(start, start + length), byteOrder)}`);
  // Every scalar comes through here, and two plain numbers are much faster than a string.
  let [high, low] = [0, 0];
  for (let index = 0; index < length; index++) {
    const byte = bytes[start + (byteOrder === 'big' ? index : length - 1 - index)] ?? 0;
    if (index < length - 4) high = high * 256 + byte;
    else low = low * 256 + byte;
  }
  return high < 2 ** 21 ? BigInt(high * 2 ** 32 + low) : (BigInt(high) << 32n) | BigInt(low);
}

export function toBytes(number: bigint, length: number, byteOrder: ByteOrder): Uint8Array {
  const bytes = Uint8Array.from({ length }, (_, index) => Number(BigInt.asUintN(8, number >> BigInt(8 * index))));
  return byteOrder === 'big' ? bytes.reverse() : bytes;
}

/** One character for each byte: itself if it is printable ASCII, a dot if not, and a space if unreadable. */
export function printableCharacters(bytes: MaybeBytes): string {
  return Array.from(bytes, (byte) => {
    if (byte === undefined) return ' ';
    return byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
  }).join('');
}
