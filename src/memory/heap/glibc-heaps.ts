// Finds glibc's heaps and their first chunks, without using symbols or offsets that depend on the version.
import type { Frame } from '../../debugger/frame.ts';
import { architectureOf } from '../architecture.ts';
import { PAGE_SIZE } from '../read.ts';
import { isAnonymous, listRegions, listSections, type Region } from '../regions.ts';
import { alignDown, alignUp, holds, type Span } from '../span.ts';
import { followChain, MAPPED, PREVIOUS_IN_USE, type Chain, type Heap } from './glibc-chain.ts';
import { rememberInTime, WordView } from './words.ts';

/**
 * How far to look for the first chunk. An arena, a static program's thread-local storage or memory that other code got
 * from `sbrk` can come before it.
 */
const FIRST_CHUNK_SEARCH_LENGTHS = [PAGE_SIZE, 256 * PAGE_SIZE];
const MAX_FALSE_STARTS = 32;
/** This many valid chunks in a row are not chance. If their chain breaks, the heap is damaged. */
const CONVINCING_CHUNKS = 3;

/** The heap that would hold an address in `region`. */
export async function heapAt(frame: Frame, address: bigint, region: Region): Promise<Heap | undefined> {
  const regions = await listRegions(frame);
  if (region.name === '[heap]') return mainHeap(frame, withNeighbours(regions, region));

  const start = alignDown(address, threadHeapAlignment((await architectureOf(frame)).pointerSize));
  const heap = holds(withNeighbours(regions, region), start) ? await threadHeap(frame, start) : undefined;
  if (heap && holds(heap, address)) return heap;
  return region === (await unnamedMainRegion(frame)) ? mainHeap(frame, region) : undefined;
}

export function listHeaps(frame: Frame): Promise<Heap[]> {
  return frame.cache.remember('heaps', async () => {
    const regions = await listRegions(frame);
    const alignment = threadHeapAlignment((await architectureOf(frame)).pointerSize);
    const main = regions.find(({ name }) => name === '[heap]') ?? (await unnamedMainRegion(frame));
    const heaps = main ? [await mainHeap(frame, withNeighbours(regions, main))] : [];
    for (const { start, end } of regions.filter(isAnonymous).filter(isWritable)) {
      // Full heaps merge into one region.
      let heap = alignUp(start, alignment) < end ? await threadHeap(frame, alignUp(start, alignment)) : undefined;
      while (heap) {
        heaps.push(heap);
        const next = heap.start + BigInt(alignment);
        heap = next < end ? await threadHeap(frame, next) : undefined;
      }
    }
    return heaps;
  });
}

/** Walks a heap, once per stop. A heap has one chain, unless other code has also called `sbrk`. */
export async function chainsOf(frame: Frame, heap: Heap): Promise<Chain[]> {
  const walk = async (from: bigint): Promise<Chain[]> => {
    const chain = await firstChain(frame, heap, from);
    if (chain?.ending !== 'markers') return chain ? [chain] : [];
    return [chain, ...(await walk(alignUp(chain.start + BigInt((chain.bounds.at(-1) ?? 0) + 1), PAGE_SIZE)))];
  };
  return (await rememberInTime(frame, `chains ${heap.start}`, () => walk(heap.start))) ?? [];
}

/** Joins a region to its neighbours, since the kernel may list as several regions what the allocator sees as one. */
export function withNeighbours(regions: Region[], region: Region): Span {
  const joins = (other: Region): boolean =>
    other.name === region.name && (other.name === '[heap]' || isWritable(other));
  let { start, end } = region;
  for (const other of regions) if (other.start === end && joins(other)) end = other.end;
  for (const other of regions.toReversed()) if (other.end === start && joins(other)) start = other.start;
  return { start, end };
}

async function firstChain(frame: Frame, heap: Heap, from: bigint): Promise<Chain | undefined> {
  let falseStarts = 0;
  for await (const start of possibleStarts(frame, { start: from, end: heap.end })) {
    const chain = await followChain(frame, heap, start);
    // If this is the real start of a damaged heap, searching further would only find the program's data.
    const isCertain = start === heap.start || chain.bounds.length >= CONVINCING_CHUNKS;
    if (chain.ending !== 'broken' || isCertain) return chain;
    if (++falseStarts === MAX_FALSE_STARTS) break;
  }
  return undefined;
}

/** Addresses whose header could be a first chunk's: the previous size is zero, and `PREVIOUS_IN_USE` is set. */
async function* possibleStarts(frame: Frame, { start, end }: Span): AsyncGenerator<bigint> {
  const room = Number(end - start);
  let at = 0;
  for (const length of FIRST_CHUNK_SEARCH_LENGTHS) {
    const words = await WordView.read(frame, start, Math.min(length, room));
    for (const { word } = words; at + 2 * word <= words.length; at += 2 * word) {
      const header = words.size(at + word);
      const isPlausible = header > 4 * word && header < room - at + 2 * word;
      const hasFirstFlags = (header & (PREVIOUS_IN_USE | MAPPED)) === PREVIOUS_IN_USE;
      if (isPlausible && hasFirstFlags && words.size(at) === 0) yield start + BigInt(at);
    }
  }
}

/** The program's `.bss` can be in the same region, before the heap. */
async function mainHeap(frame: Frame, { start, end }: Span): Promise<Heap> {
  const bss = (await listSections(frame)).find(({ name, isLibrary }) => name === '.bss' && !isLibrary);
  const isAfterBss = bss && start < bss.end && bss.end < end;
  return { start: isAfterBss ? alignUp(bss.end, 16) : start, end, arena: undefined };
}

/** A core file has no `[heap]` label. Its main heap is the first anonymous region after the executable. */
function unnamedMainRegion(frame: Frame): Promise<Region | undefined> {
  return frame.cache.remember('unnamed main heap', async () => {
    const regions = await listRegions(frame);
    if (regions.some(({ name }) => name === '[stack]')) return undefined;
    const bss = (await listSections(frame)).find(({ name, isLibrary }) => name === '.bss' && !isLibrary);
    return bss && regions.find((region) => isAnonymous(region) && region.end > alignUp(bss.end, PAGE_SIZE));
  });
}

/** A thread's heap starts with its arena, the arena's previous heap, its size, and how much of it is writable. */
function threadHeap(frame: Frame, start: bigint): Promise<Heap | undefined> {
  return frame.cache.remember(`thread heap ${start}`, async () => {
    const words = await WordView.read(frame, start, 32);
    if (words.length < 32) return undefined;
    const [arena = 0n, previous = 0n, size = 0n, writable = 0n] = words.pointers(0, 4);
    const [alignment, page] = [BigInt(threadHeapAlignment(words.word)), BigInt(PAGE_SIZE)];
    const hasSize = size > 0n && size % page === 0n && size <= writable && writable <= alignment;
    const hasArena = arena % alignment > 0n && arena % alignment < page && previous % alignment === 0n;
    const isFirst = arena - (arena % alignment) === start;
    return hasSize && hasArena && isFirst === (previous === 0n) ? { start, end: start + size, arena } : undefined;
  });
}

function threadHeapAlignment(word: number): number {
  return (word === 8 ? 64 : 1) * 1024 * 1024;
}

function isWritable({ permissions }: Region): boolean {
  return permissions?.includes('w') ?? true;
}
