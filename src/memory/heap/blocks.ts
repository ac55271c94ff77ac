// Finds the malloc blocks at an address or in a range, under glibc's allocator or AddressSanitizer's.
import type { Frame } from '../../debugger/frame.ts';
import { architectureOf } from '../architecture.ts';
import { PAGE_SIZE } from '../read.ts';
import { isAnonymous, listRegions, type Region } from '../regions.ts';
import { alignDown, lastPassing, type Span } from '../span.ts';
import { chunkAt, type Heap } from './glibc-chain.ts';
import { isInFreeList } from './glibc-free-lists.ts';
import { chainsOf, heapAt, withNeighbours } from './glibc-heaps.ts';
import { mappedBlockAt } from './glibc-mapped.ts';
import { rememberChains, rememberMapped } from './known-blocks.ts';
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

/**
 * The malloc block that holds an address in `region`. Undefined if none does, if the search times out, or if it would
 * have to go through more than `longestWalk` bytes.
 */
export async function blockAt(
  frame: Frame,
  address: bigint,
  region: Region,
  longestWalk = Infinity,
): Promise<Block | undefined> {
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
  const { start, end } = heap ?? area;
  if (end - start > longestWalk) return undefined;
  if (heap) return blockInHeap(frame, address, heap);
  const mapped = await mappedBlockAt(frame, address, area);
  if (mapped) rememberMapped(frame, mapped);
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
    const indexAt = (address: bigint): number =>
      lastPassing(bounds.length - 1, (index) => (bounds[index] ?? 0) + word <= address - start);
    return bounds
      .slice(Math.max(indexAt(span.start), 0), indexAt(span.end - 1n) + 1)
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
  const [chains, { pointerSize: word }] = await Promise.all([chainsOf(frame, heap), architectureOf(frame)]);
  rememberChains(frame, heap, chains);
  const chain = chains.findLast(({ start }) => start <= address);
  const chunk = chain && chunkAt(chain, address, word);
  if (!chunk) return undefined;
  const { index, block, isTop } = chunk;
  if (isTop) return { ...block, allocator: 'glibc', state: 'unused' };

  const [header, size] = [block.start - BigInt(2 * word), Number(block.end - block.start) + word];
  const isFree = chain.free.has(index) || (await isInFreeList(frame, heap, header, size));
  const damagedAt = chain.ending === 'broken' ? chain.start + BigInt((chain.bounds.at(-1) ?? 0) + 2 * word) : undefined;
  return { ...block, allocator: 'glibc', state: isFree ? 'freed' : 'live', damagedAt };
}
