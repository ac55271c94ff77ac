import type { ByteOrder, MaybeBytes } from './words.ts';

interface PixelLayout {
  title: string;
  /** In bytes. */
  size: number;
  /** Its bytes are one number in the target's byte order, not channels in memory order. */
  isNumber?: true;
  /** From the pixel's bits to `0xRRGGBBAA`. */
  toRgba: (bits: number) => number;
}

const opaque = (rgb: number): number => (rgb << 8) | 0xff;
const gray = (level: number): number => opaque(level * 0x010101);
const swapEnds = (rgb: number): number => ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >>> 16);
const widen = (channel: number, largest: number): number => Math.round(((channel & largest) * 0xff) / largest);

export const PIXELS = {
  gray8: { title: 'Gray 8', size: 1, toRgba: gray },
  gray16: { title: 'Gray 16', size: 2, isNumber: true, toRgba: (bits) => gray(bits >> 8) },
  rgb565: {
    title: 'RGB 565',
    size: 2,
    isNumber: true,
    toRgba: (bits) => opaque((widen(bits >> 11, 31) << 16) | (widen(bits >> 5, 63) << 8) | widen(bits, 31)),
  },
  rgb: { title: 'RGB', size: 3, toRgba: opaque },
  bgr: { title: 'BGR', size: 3, toRgba: (bits) => opaque(swapEnds(bits)) },
  rgba: { title: 'RGBA', size: 4, toRgba: (bits) => bits },
  bgra: { title: 'BGRA', size: 4, toRgba: (bits) => (swapEnds(bits >>> 8) << 8) | (bits & 0xff) },
  bgrx: { title: 'BGRX', size: 4, toRgba: (bits) => opaque(swapEnds(bits >>> 8)) },
  argb: { title: 'ARGB', size: 4, toRgba: (bits) => (bits << 8) | (bits >>> 24) },
} satisfies Record<string, PixelLayout>;

export type PixelFormat = keyof typeof PIXELS;

/** Fills a canvas's RGBA bytes. A pixel with a missing or unreadable byte stays transparent. */
export function paintPixels(rgba: DataView, bytes: MaybeBytes, format: PixelFormat, byteOrder: ByteOrder): void {
  const { size, isNumber, toRgba }: PixelLayout = PIXELS[format];
  const isReversed = isNumber && byteOrder === 'little';
  for (let pixel = 0; 4 * pixel < rgba.byteLength; pixel++) {
    let bits = 0;
    for (let index = 0; index < size; index++) {
      bits = 256 * bits + (bytes[pixel * size + (isReversed ? size - 1 - index : index)] ?? NaN);
    }
    if (!Number.isNaN(bits)) rgba.setUint32(4 * pixel, toRgba(bits));
  }
}

const BY_SIZE: Partial<Record<number, PixelFormat>> = { 1: 'gray8', 2: 'gray16', 3: 'rgb', 4: 'rgba' };

/** From a type such as `uint32_t [480][640]` or `uint8_t [480][640][3]`; undefined where it does not say. */
export function guessImage(type: string, length: number): { width: number; format: PixelFormat } | undefined {
  const [height, width] = Array.from(type.matchAll(/\[(\d+)\]/g), ([, count]) => Number(count));
  const format = height && width ? BY_SIZE[length / (height * width)] : undefined;
  return width && format ? { width, format } : undefined;
}
