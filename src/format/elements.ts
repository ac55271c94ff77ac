// The numeric types that an array can be read as.

interface Element {
  /** In bytes. */
  size: number;
  /** A 64-bit integer comes back rounded to a double, which is fit for drawing only. */
  read: (view: DataView, at: number, isLittle: boolean) => number;
}

export const ELEMENTS = {
  int8: { size: 1, read: (view, at) => view.getInt8(at) },
  uint8: { size: 1, read: (view, at) => view.getUint8(at) },
  int16: { size: 2, read: (view, at, isLittle) => view.getInt16(at, isLittle) },
  uint16: { size: 2, read: (view, at, isLittle) => view.getUint16(at, isLittle) },
  int32: { size: 4, read: (view, at, isLittle) => view.getInt32(at, isLittle) },
  uint32: { size: 4, read: (view, at, isLittle) => view.getUint32(at, isLittle) },
  int64: { size: 8, read: (view, at, isLittle) => Number(view.getBigInt64(at, isLittle)) },
  uint64: { size: 8, read: (view, at, isLittle) => Number(view.getBigUint64(at, isLittle)) },
  half: { size: 2, read: (view, at, isLittle) => shortFloat(view.getUint16(at, isLittle), 10) },
  bfloat16: { size: 2, read: (view, at, isLittle) => shortFloat(view.getUint16(at, isLittle), 7) },
  float: { size: 4, read: (view, at, isLittle) => view.getFloat32(at, isLittle) },
  double: { size: 8, read: (view, at, isLittle) => view.getFloat64(at, isLittle) },
} satisfies Record<string, Element>;

export type ElementType = keyof typeof ELEMENTS;

export const ELEMENT_TYPES = Object.keys(ELEMENTS) as ElementType[];

/** How C, C++, Rust and Fortran spell each type. The first that matches wins. */
const SPELLINGS: [RegExp, ElementType][] = [
  [/\b(double|f64|real\(kind=8\))/, 'double'],
  [/\b(_Float16|__fp16|f16|half)\b/, 'half'],
  [/\b(__bf16|bf16|bfloat16(_t)?)\b/, 'bfloat16'],
  [/\b(float|f32|real)\b/, 'float'],
  [/\b(uint8_t|u8|unsigned char)\b/, 'uint8'],
  [/\b(uint16_t|u16|unsigned short|short unsigned)\b/, 'uint16'],
  [/\b(uint64_t|u64|usize|size_t|uintptr_t|unsigned long|long unsigned)\b/, 'uint64'],
  [/\b(uint32_t|u32|unsigned)\b/, 'uint32'],
  [/\b(int8_t|i8|char|kind=1)\b/, 'int8'],
  [/\b(int16_t|i16|short|kind=2)\b/, 'int16'],
  [/\b(int64_t|i64|isize|ssize_t|ptrdiff_t|long|kind=8)\b/, 'int64'],
  [/\b(int32_t|i32|int|integer)\b/, 'int32'],
];

/** The elements of an array, a pointer or a container of this type; bytes where its name does not say. */
export function guessElement(type: string): ElementType {
  return SPELLINGS.find(([spelling]) => spelling.test(type))?.[1] ?? 'uint8';
}

function shortFloat(bits: number, mantissaBits: number): number {
  const largestExponent = 0x7fff >> mantissaBits;
  const exponent = (bits >> mantissaBits) & largestExponent;
  const fraction = (bits % (1 << mantissaBits)) / (1 << mantissaBits);
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === largestExponent) return fraction ? NaN : sign * Infinity;
  return sign * ((exponent ? 1 : 0) + fraction) * 2 ** (Math.max(exponent, 1) - (largestExponent >> 1));
}
