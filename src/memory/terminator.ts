import type { Frame } from '../debugger/frame.ts';
import { PAGE_SIZE, readBytes } from './read.ts';

const LARGEST_READ = 4 * 1024 * 1024;

export interface ScanOptions {
  /** The width of a character, in bytes. */
  unit?: number;
  /** Ends the scan, with no result, at the first piece that it rejects. */
  accept?: (piece: Buffer) => boolean;
}

/** The bytes before the first zero character at `address`; undefined if there is none in `limit` readable bytes. */
export async function lengthToTerminator(
  frame: Frame,
  address: bigint,
  limit: number,
  { unit = 1, accept = () => true }: ScanOptions = {},
): Promise<number | undefined> {
  // Most strings are short, so reads start small and grow.
  for (let offset = 0, size = PAGE_SIZE / 4; offset < limit; offset += size, size = Math.min(size * 4, LARGEST_READ)) {
    const bytes = await readBytes(frame, address + BigInt(offset), Math.min(size, limit - offset));
    const end = indexOfTerminator(bytes, unit);
    if (!accept(bytes.subarray(0, end))) return undefined;
    if (end !== undefined) return offset + end;
    if (bytes.length < size) return undefined;
  }
  return undefined;
}

export function indexOfTerminator(bytes: Buffer, unit: number): number | undefined {
  const zero = Buffer.alloc(unit);
  for (let at = bytes.indexOf(zero); at >= 0; at = bytes.indexOf(zero, at + 1)) {
    if (at % unit === 0) return at;
  }
  return undefined;
}
