// Finds AddressSanitizer's heap blocks from its shadow memory, where one byte says which of eight may be used.
import { toUnsigned } from '../../format/words.ts';
import type { Region } from '../regions.ts';
import { alignDown, alignUp, overlap, type Span } from '../span.ts';
import { listedRun, type FindAllocator, type Run, type Slot } from './allocator.ts';
import type { HeapMemory } from './heap-memory.ts';
import { nextPieceLength } from './words.ts';

const GRANULE = 8;
const [REDZONE, FREED] = [0xfa, 0xfd];
const HEADER_SIZE = 16;
/** Where the shadow starts on x86-64, AArch64, and 32-bit x86 and Arm. */
const SHADOW_OFFSETS = [0x7fff8000n, 1n << 36n, 1n << 29n];

export const findSanitizer: FindAllocator = (memory) => {
  const offset = shadowOffset(memory.regions);
  if (offset === undefined) return Promise.resolve(undefined);
  const shadow = new Shadow(memory, offset);
  const runsIn = (span: Span): Promise<Run[]> =>
    Promise.all(memory.areasOver(span).map((area) => shadow.runIn(area, overlap(area, span) ?? area)));
  return Promise.resolve({ name: 'AddressSanitizer', runsIn });
};

/** Terabytes that hold nothing of the program's. Undefined without the sanitizer. */
export function shadowMemory({ regions, word }: HeapMemory): Span | undefined {
  const offset = shadowOffset(regions);
  const top = regions.findLast(({ start }) => start < 1n << 56n)?.end ?? 0n;
  const size = word === 4 ? 1n << 32n : 1n << BigInt((top - 1n).toString(2).length);
  return offset === undefined ? undefined : { start: offset - 0x10000n, end: shadowOf(size, offset) };
}

/** The shadow of low memory is recognised by its end, which is the shadow address of its own start. */
function shadowOffset(regions: Region[]): bigint | undefined {
  return SHADOW_OFFSETS.find((offset) =>
    regions.some(({ start, end }) => start <= offset && offset - start <= 0x10000n && end === shadowOf(offset, offset)),
  );
}

function shadowOf(address: bigint, offset: bigint): bigint {
  return address / BigInt(GRANULE) + offset;
}

class Shadow {
  constructor(
    private readonly memory: HeapMemory,
    private readonly offset: bigint,
  ) {}

  /** A block starts where a redzone ends. */
  async runIn(area: Span, span: Span): Promise<Run> {
    const start = alignDown(span.start, GRANULE);
    const shadow = await this.read(start, Number(alignUp(span.end, GRANULE) - start) / GRANULE);
    const first = shadow?.[0] === REDZONE ? undefined : await this.afterRedzone(start, area);
    const starts = first === undefined ? [] : [first];
    for (let at = 0; shadow && (at = shadow.indexOf(REDZONE, at) + 1) > 0;) {
      if (at < shadow.length && shadow[at] !== REDZONE) starts.push(start + BigInt(at * GRANULE));
    }
    const slots: Slot[] = [];
    for (const each of starts) {
      const slot = await this.blockAt(each, area);
      if (slot) slots.push(slot);
    }
    return listedRun(area, slots);
  }

  /** The size in a block's header counts only if the shadow agrees. */
  private async blockAt(start: bigint, area: Span): Promise<Slot | undefined> {
    for (const size of await this.sizesInHeader(start)) {
      const end = start + size;
      if (size === 0n || end > area.end) continue;
      const [first, last, next] = await Promise.all(
        [start, end - 1n, alignUp(end, GRANULE)].map(async (at) => (await this.read(at, 1))?.[0]),
      );
      // A shadow byte below 8 is the number of usable bytes in its granule. A larger one says why none are usable.
      const agrees = last !== undefined && last !== REDZONE && (last >= GRANULE || last === Number(size % 8n));
      if (!agrees || (next !== REDZONE && alignUp(end, GRANULE) < area.end)) continue;
      const state = first === FREED ? 'freed' : 'live';
      return { offset: Number(start - area.start), length: Number(size), state, isExact: true };
    }
    return undefined;
  }

  /** The end of the nearest redzone before the address. */
  private async afterRedzone(address: bigint, area: Span): Promise<bigint | undefined> {
    for (let end = address, length = 0; end > area.start;) {
      length = Math.min(nextPieceLength(length, 0), Number(end - area.start) / GRANULE);
      const start = end - BigInt(length * GRANULE);
      const index = (await this.read(start, length))?.lastIndexOf(REDZONE);
      if (index === undefined) return undefined;
      if (index >= 0) return start + BigInt((index + 1) * GRANULE);
      end = start;
    }
    return undefined;
  }

  /** Under both header formats: that of GCC 11 and LLVM 12 onwards, and the older one. */
  private async sizesInHeader(start: bigint): Promise<bigint[]> {
    const header = (await this.memory.read(start - BigInt(HEADER_SIZE), HEADER_SIZE))?.bytes;
    if (!header) return [];
    const { byteOrder } = this.memory.architecture;
    const field = (from: number, to: number): bigint => toUnsigned(header.subarray(from, to), byteOrder);
    return [(field(2, 4) << 32n) | field(4, 8), BigInt.asUintN(29, field(8, 12))];
  }

  private async read(address: bigint, granules: number): Promise<Buffer | undefined> {
    return (await this.memory.read(shadowOf(address, this.offset), granules))?.bytes;
  }
}
