// Finds the malloc blocks at an address or in a range, under glibc's allocator or AddressSanitizer's.
import type { Frame } from '../../debugger/frame.ts';
import { architectureOf } from '../architecture.ts';
import { PAGE_SIZE } from '../read.ts';
import { isAnonymous, listRegions, type Region } from '../regions.ts';
import { alignDown, lastPassing, type Span } from '../span.ts';
import type { Heap } from './glibc-chain.ts';
import { isInFreeList } from './glibc-free-lists.ts';
import { chainsOf, heapAt, withNeighbours } from './glibc-heaps.ts';
import { mappedBlockAt } from './glibc-mapped.ts';
import { sanitizedBlockAt, shadowOffset } from './sanitizer.ts';
import { rememberInTime } from './words.ts';

/** The usable bytes of a heap block, without its header. */
export interface Block extends Span {
  allocator: 'glibc' | 'AddressSanitizer';
  /** `unused` is glibc's top chunk: the end of a heap, which holds both never-allocated and freed memory. */
  state: 'live' | 'freed' | 'unused';
  /** Where the chunk headers become inconsistent, if that happens somewhere after this block. */
  damagedAt?: bigint;
}

/** The malloc block that holds an address in `region`. Undefined if none does, or if the search times out. */
export async function blockAt(frame: Frame, address: bigint, region: Region): Promise<Block | undefined> {
  if (region.name !== '[heap]' && !isAnonymous(region)) return undefined;
  const regions = await listRegions(frame);
  const area = withNeighbours(regions, region);
  const offset = shadowOffset(regions);
  if (offset !== undefined) {
    const block = await rememberInTime(frame, `sanitized ${address}`, () =>
      sanitizedBlockAt(frame, address, area, offset),
    );
    return block && { ...block, allocator: 'AddressSanitizer' };
  }
  const heap = await heapAt(frame, address, region);
  if (heap) return blockInHeap(frame, address, heap);
  const mapped = await mappedBlockAt(frame, address, area);
  return mapped && { ...mapped, allocator: 'glibc', state: 'live' };
}

/** The blocks that have bytes or a header in a span of `region`, in address order. */
export async function blocksIn(frame: Frame, span: Span, region: Region): Promise<Block[]> {
  if (region.name !== '[heap]' && !isAnonymous(region)) return [];
  const heap = await heapAt(frame, span.start, region);
  const addresses = heap ? await blockStarts(frame, heap, span) : pageEnds(span);
  const blocks = await Promise.all(addresses.map((address) => blockAt(frame, address, region)));
  return blocks.filter((block, index): block is Block => !!block && block.start !== blocks[index - 1]?.start);
}

async function blockStarts(frame: Frame, heap: Heap, span: Span): Promise<bigint[]> {
  const word = (await architectureOf(frame)).pointerSize;
  return (await chainsOf(frame, heap)).flatMap(({ start, bounds }) => {
    const chunkAt = (address: bigint): number =>
      lastPassing(bounds.length - 1, (index) => (bounds[index] ?? 0) + word <= address - start);
    return bounds
      .slice(Math.max(chunkAt(span.start), 0), chunkAt(span.end - 1n) + 1)
      .map((offset) => start + BigInt(offset + 2 * word));
  });
}

/** The last address of each page. A block that has its own mapping always runs to the end of a page. */
function pageEnds({ start, end }: Span): bigint[] {
  const ends: bigint[] = [];
  for (let page = alignDown(start, PAGE_SIZE); page < end; page += BigInt(PAGE_SIZE))
    ends.push(page + BigInt(PAGE_SIZE - 1));
  return ends;
}

async function blockInHeap(frame: Frame, address: bigint, heap: Heap): Promise<Block | undefined> {
  const chain = (await chainsOf(frame, heap)).findLast(({ start }) => start <= address);
  if (!chain) return undefined;
  const { bounds, free, ending } = chain;
  const word = (await architectureOf(frame)).pointerSize;
  const offset = Number(address - chain.start);
  const index = lastPassing(bounds.length, (each) => (bounds[each] ?? 0) + 2 * word <= offset);
  const [from, to] = [bounds[index], bounds[index + 1]];
  // A block's usable bytes include the first word of the next chunk's header.
  if (from === undefined || to === undefined || offset >= to + word) return undefined;

  const at = (position: number): bigint => chain.start + BigInt(position);
  const start = at(from + 2 * word);
  if (ending === 'top' && index === bounds.length - 2)
    return { start, end: at(to), allocator: 'glibc', state: 'unused' };
  const isFree = free.has(index) || (await isInFreeList(frame, heap, at(from), to - from));
  const damagedAt = ending === 'broken' ? at((bounds.at(-1) ?? 0) + 2 * word) : undefined;
  return { start, end: at(to + word), allocator: 'glibc', state: isFree ? 'freed' : 'live', damagedAt };
}
