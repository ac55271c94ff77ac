// Finds AddressSanitizer's heap blocks from its shadow memory, where one byte says which of eight may be used.
import type { Frame } from '../../debugger/frame.ts';
import { toUnsigned } from '../../format/words.ts';
import { architectureOf } from '../architecture.ts';
import { readBytes } from '../read.ts';
import type { Region } from '../regions.ts';
import { alignDown, alignUp, type Span } from '../span.ts';
import { nextPieceLength } from './words.ts';

const GRANULE = 8;
const [REDZONE, FREED] = [0xfa, 0xfd];
const HEADER_SIZE = 16;
/** Where the shadow starts on x86-64, AArch64, and 32-bit x86 and Arm. */
const SHADOW_OFFSETS = [0x7fff8000n, 1n << 36n, 1n << 29n];

/**
 * Where shadow memory starts; undefined without the sanitizer. The shadow of low memory is recognised by its end, which
 * is the shadow address of its own start.
 */
export function shadowOffset(regions: Region[]): bigint | undefined {
  return SHADOW_OFFSETS.find((offset) =>
    regions.some(({ start, end }) => start <= offset && offset - start <= 0x10000n && end === shadowOf(offset, offset)),
  );
}

export async function sanitizedBlockAt(
  frame: Frame,
  address: bigint,
  area: Span,
  offset: bigint,
): Promise<(Span & { state: 'live' | 'freed' }) | undefined> {
  const shadowAt = async (at: bigint): Promise<number | undefined> =>
    (await readBytes(frame, shadowOf(at, offset), 1))[0];
  const start = await afterRedzone(frame, address, area, offset);
  if (start === undefined || start > address) return undefined;

  for (const size of await sizesInHeader(frame, start)) {
    const end = start + size;
    if (end <= address || end > area.end) continue;
    const [first, last, next] = await Promise.all([start, end - 1n, alignUp(end, GRANULE)].map(shadowAt));
    // A shadow byte below 8 is the number of usable bytes in its granule. A larger one says why none are usable.
    const agrees = last !== undefined && last !== REDZONE && (last >= GRANULE || last === Number(size % 8n));
    if (!agrees || (next !== REDZONE && alignUp(end, GRANULE) < area.end)) continue;
    return { start, end, state: first === FREED ? 'freed' : 'live' };
  }
  return undefined;
}

/** The end of the nearest redzone at or before the address. */
async function afterRedzone(frame: Frame, address: bigint, area: Span, offset: bigint): Promise<bigint | undefined> {
  let end = alignDown(address, GRANULE) + BigInt(GRANULE);
  for (let length = 0; end > area.start;) {
    length = Math.min(nextPieceLength(length, 0), Number(end - area.start) / GRANULE);
    const start = end - BigInt(length * GRANULE);
    const shadow = await readBytes(frame, shadowOf(start, offset), length);
    if (shadow.length < length) return undefined;
    const index = shadow.lastIndexOf(REDZONE);
    if (index >= 0) return start + BigInt((index + 1) * GRANULE);
    end = start;
  }
  return undefined;
}

/** The allocation's size under both header formats: that of GCC 11 and LLVM 12 onwards, and the older one. */
async function sizesInHeader(frame: Frame, start: bigint): Promise<bigint[]> {
  const { byteOrder } = await architectureOf(frame);
  const header = await readBytes(frame, start - BigInt(HEADER_SIZE), HEADER_SIZE);
  const field = (from: number, to: number): bigint => toUnsigned(header.subarray(from, to), byteOrder);
  return [(field(2, 4) << 32n) | field(4, 8), BigInt.asUintN(29, field(8, 12))];
}

function shadowOf(address: bigint, offset: bigint): bigint {
  return address / BigInt(GRANULE) + offset;
}
