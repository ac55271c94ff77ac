// Checks whether a chunk is in a tcache or a fastbin. Such a chunk is still marked as in use, and a reallocated one
// can still hold its old link, so the only reliable test is to follow the lists.
import { basename } from 'node:path';
import type { Frame } from '../../debugger/frame.ts';
import { architectureOf } from '../architecture.ts';
import { PAGE_SIZE } from '../read.ts';
import { listSections, regionAt } from '../regions.ts';
import { alignDown } from '../span.ts';
import { FLAG_RANGE, tcacheBins, type Heap } from './glibc-chain.ts';
import { chainsOf, listHeaps } from './glibc-heaps.ts';
import { rememberInTime, WordView } from './words.ts';

const MAX_FASTBINS = 11;
export const LARGEST_FAST_CHUNK_WORDS = 22;
/**
 * How many entries to search for a chunk with no valid link, which the program may have overwritten after freeing it.
 */
const SHORT_SEARCH = 64;
const LARGEST_DATA = 16 * 1024 * 1024;

/** The chunks of one size, each of which has a pointer to the next in its first word of data. */
interface FreeList {
  size: number;
  word: number;
  /** Where in a chunk a link points: at its data in a tcache, and at its header in a fastbin. */
  linkOffset: bigint;
}

export async function isInFreeList(frame: Frame, heap: Heap, chunk: bigint, size: number): Promise<boolean> {
  const word = (await architectureOf(frame)).pointerSize;
  const bins = tcacheBins(size, word);
  if (bins.length === 0) return false;

  const tcache: FreeList = { size, word, linkOffset: BigInt(2 * word) };
  // Any thread may have freed it, but walking every heap is only worth it if the chunk holds a plausible link.
  const looksCached = await holdsMaskedLink(frame, tcache, chunk);
  for (const other of looksCached ? [heap, ...(await listHeaps(frame))] : [heap]) {
    const tcaches = (await chainsOf(frame, other)).flatMap((chain) => chain.tcaches);
    const heads = tcaches.flatMap((each) => bins.map((bin) => each[bin] ?? 0n));
    if (await anyListHolds(frame, tcache, heads, chunk, looksCached)) return true;
  }
  if (size > LARGEST_FAST_CHUNK_WORDS * word) return false;

  const fastbin: FreeList = { size, word, linkOffset: 0n };
  const [heads, looksFast] = await Promise.all([fastbinHeads(frame, heap), holdsMaskedLink(frame, fastbin, chunk)]);
  return anyListHolds(frame, fastbin, heads, chunk, looksFast);
}

async function anyListHolds(
  frame: Frame,
  list: FreeList,
  heads: bigint[],
  chunk: bigint,
  searchesWholeList: boolean,
): Promise<boolean> {
  const limit = searchesWholeList ? Infinity : SHORT_SEARCH;
  const members = (head: bigint): Promise<Set<bigint> | undefined> =>
    rememberInTime(frame, `free list ${head} ${list.size} ${limit}`, () => listMembers(frame, list, head, limit));
  return (await Promise.all(heads.filter(Boolean).map(members))).some((each) => each?.has(chunk));
}

async function listMembers(frame: Frame, list: FreeList, head: bigint, limit: number): Promise<Set<bigint>> {
  const members = new Set<bigint>();
  let chunk = await linkedChunk(frame, list, head);
  while (chunk !== undefined && !members.has(chunk) && members.size < limit) {
    members.add(chunk);
    const { plain, masked } = await linkOf(frame, list, chunk);
    chunk = (await linkedChunk(frame, list, masked)) ?? (await linkedChunk(frame, list, plain));
  }
  return members;
}

async function holdsMaskedLink(frame: Frame, list: FreeList, chunk: bigint): Promise<boolean> {
  const { masked } = await linkOf(frame, list, chunk);
  return masked === 0n || (await linkedChunk(frame, list, masked)) !== undefined;
}

/** From 2.32 on, glibc XORs a link with the number of the page that it is in (safe-linking). */
async function linkOf(frame: Frame, { word }: FreeList, chunk: bigint): Promise<{ plain: bigint; masked: bigint }> {
  const data = chunk + BigInt(2 * word);
  const plain = (await wordAt(frame, data)) ?? 0n;
  return { plain, masked: plain ^ (data >> 12n) };
}

/** The chunk that a link leads to, if it is one of the list's size. */
async function linkedChunk(
  frame: Frame,
  { size, word, linkOffset }: FreeList,
  link: bigint,
): Promise<bigint | undefined> {
  if (link < PAGE_SIZE || link % BigInt(2 * word) !== 0n) return undefined;
  const chunk = link - linkOffset;
  const header = await wordAt(frame, chunk + BigInt(word));
  return header !== undefined && alignDown(header, FLAG_RANGE) === BigInt(size) ? chunk : undefined;
}

/** Reads and caches whole pages, since a list tends to stay within a few. */
async function wordAt(frame: Frame, address: bigint): Promise<bigint | undefined> {
  const start = alignDown(address, PAGE_SIZE);
  // Most candidate links point to unmapped memory, and GDB is slow to find that out.
  if (!(await regionAt(frame, start))) return undefined;
  const page = await frame.cache.remember(`heap page ${start}`, () => WordView.read(frame, start, PAGE_SIZE));
  return page.length === PAGE_SIZE ? page.pointer(Number(address - start)) : undefined;
}

/** The fastbins follow an arena's lock and flags. Reading an extra word is harmless, since it leads to no list. */
function fastbinHeads(frame: Frame, heap: Heap): Promise<bigint[]> {
  return frame.cache.remember(`fastbins ${heap.arena ?? 'main'}`, async () => {
    if (heap.arena === undefined) return mainFastbinHeads(frame, heap);
    const arena = await WordView.read(frame, heap.arena + 8n, MAX_FASTBINS * 8);
    return arena.pointers(0, Math.min(MAX_FASTBINS, Math.floor(arena.length / arena.word)));
  });
}

/** Finds the main arena in libc's data by its pointer to the top chunk, which comes just after the fastbins. */
async function mainFastbinHeads(frame: Frame, heap: Heap): Promise<bigint[]> {
  const chain = (await chainsOf(frame, heap)).at(-1);
  const sections = (await listSections(frame)).filter(({ name }) => name === '.data');
  const section =
    sections.find(({ file }) => /^libc[.-]/.test(basename(file))) ?? sections.find(({ isLibrary }) => !isLibrary);
  if (chain?.ending !== 'top' || !section) return [];

  // In a static program libc is linked last, so its data is at the end.
  const start = alignDown(
    section.end - section.start > LARGEST_DATA ? section.end - BigInt(LARGEST_DATA) : section.start,
    8,
  );
  const data = await WordView.read(frame, start, Number(section.end - start));
  const top = chain.start + BigInt(chain.bounds.at(-2) ?? 0);
  const { word } = data;
  for (let at = MAX_FASTBINS * word; at + word <= data.length; at += word) {
    if (data.pointer(at) === top) return data.pointers(at - MAX_FASTBINS * word, MAX_FASTBINS);
  }
  return [];
}
