// Where an array's elements lie in memory, and reading them when there are gaps between them.
import type { Frame } from '../debugger/frame.ts';
import { readBytes } from './read.ts';

/** Elements further apart than this are read one by one. Closer ones are read together with their gaps. */
const WIDEST_GAP_READ = 1024;
const ELEMENTS_PER_READ = 4096;

/** The elements of a Fortran array section can have gaps between them, or run backwards. */
export interface Layout {
  /** The address of the first element. */
  address: bigint;
  elementSize: number;
  /** The index that varies fastest comes first. Strides are in bytes. */
  dimensions: { count: number; stride: number }[];
}

export function contiguous(address: bigint, elementSize: number, count: number): Layout {
  return { address, elementSize, dimensions: [{ count, stride: elementSize }] };
}

export function isContiguous({ elementSize, dimensions }: Layout): boolean {
  let expected = elementSize;
  for (const { count, stride } of dimensions) {
    if (count > 1 && stride !== expected) return false;
    expected *= count;
  }
  return true;
}

/** The total size of the elements, not counting gaps. */
export function byteLength({ elementSize, dimensions }: Layout): number {
  return dimensions.reduce((length, { count }) => length * count, elementSize);
}

/** The zero-based subscripts of the element that is `index`th in memory order. */
export function subscriptsOf(dimensions: { count: number }[], index: number): number[] {
  let rest = index;
  return dimensions.map(({ count }) => {
    const subscript = rest % count;
    rest = Math.floor(rest / count);
    return subscript;
  });
}

export function elementAddress({ address, dimensions }: Layout, index: number): bigint {
  const subscripts = subscriptsOf(dimensions, index);
  return address + BigInt(dimensions.reduce((sum, { stride }, axis) => sum + stride * (subscripts[axis] ?? 0), 0));
}

/** Reads part of the array as if it had no gaps. The result is shorter than `count` if some elements are unreadable. */
export async function readLayout(frame: Frame, layout: Layout, offset: number, count: number): Promise<Buffer> {
  const end = Math.min(offset + count, byteLength(layout));
  if (end <= offset) return Buffer.alloc(0);
  if (isContiguous(layout)) return readBytes(frame, layout.address + BigInt(offset), end - offset);

  const { elementSize, dimensions } = layout;
  const { count: rowLength = 1, stride = 0 } = dimensions[0] ?? {};
  const first = Math.floor(offset / elementSize);
  const last = Math.ceil(end / elementSize);
  const runs: Promise<Buffer | undefined>[] = [];
  for (let index = first; index < last;) {
    const longest = Math.abs(stride) > WIDEST_GAP_READ ? 1 : ELEMENTS_PER_READ;
    const length = Math.min(longest, last - index, rowLength - (index % rowLength));
    runs.push(gather(frame, elementAddress(layout, index), length, stride, elementSize));
    index += length;
  }
  const pieces = await Promise.all(runs);
  const readable = pieces.includes(undefined) ? pieces.slice(0, pieces.indexOf(undefined)) : pieces;
  return Buffer.concat(readable as Buffer[]).subarray(offset - first * elementSize, end - first * elementSize);
}

async function gather(
  frame: Frame,
  address: bigint,
  count: number,
  stride: number,
  size: number,
): Promise<Buffer | undefined> {
  const lowest = Math.min(0, (count - 1) * stride);
  const span = (count - 1) * Math.abs(stride) + size;
  const bytes = await readBytes(frame, address + BigInt(lowest), span);
  if (bytes.length < span) return undefined;
  const starts = Array.from({ length: count }, (_, index) => index * stride - lowest);
  return Buffer.concat(starts.map((start) => bytes.subarray(start, start + size)));
}
