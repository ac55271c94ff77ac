// Searches memory for a byte pattern, or for pointers into a value.
import type { Frame } from '../debugger/frame.ts';
import { formatAddress, parseAddress } from '../format/numbers.ts';
import { parsePattern, type Pattern } from '../format/patterns.ts';
import { printableCharacters } from '../format/words.ts';
import type { MemoryRange } from '../protocol/memory.ts';
import { MOST_HITS, type Hit, type SearchArguments, type SearchReply } from '../protocol/tools.ts';
import { architectureOf, type Architecture } from './architecture.ts';
import { WordView } from './heap/words.ts';
import { readChunks, type ReportProgress } from './references.ts';
import { listRegions, regionAt } from './regions.ts';
import { holds, type Span } from './span.ts';

const PREVIEW_BYTES = 24;

export async function search(frame: Frame, query: SearchArguments, report: ReportProgress): Promise<SearchReply> {
  const matcher = await matcherFor(frame, query);
  const ranges = await rangesFor(frame, query);
  const total = ranges.reduce((sum, { count }) => sum + count, 0);
  const scanner = new Scanner(matcher);
  const reply: SearchReply = { hits: [], isCapped: false, unreadable: 0 };
  let [before, reported] = [0, 0];
  for (const range of ranges) {
    for await (const chunk of readChunks(frame, range, (done) => report(before + done, total))) {
      for (const address of scanner.scan(chunk.bytes, chunk.address)) {
        if (reply.hits.length === MOST_HITS) return { ...reply, isCapped: true };
        // One that began in the chunk before shows from this one's start.
        const from = Math.max(Number(address - chunk.address), 0);
        const preview = printableCharacters(chunk.bytes.subarray(from, from + PREVIEW_BYTES));
        reply.hits.push({ ...(await hitAt(frame, range, address, matcher.length)), preview });
      }
      if (reply.hits.length > reported) report(before + chunk.at, total, reply.hits.slice(reported));
      reported = reply.hits.length;
      reply.unreadable += chunk.unreadable;
    }
    before += range.count;
  }
  return reply;
}

async function matcherFor(frame: Frame, query: SearchArguments): Promise<Matcher> {
  if (query.sought.kind === 'bytes') return patternMatcher(parsePattern(query.sought.pattern));
  return pointerMatcher(spanOf(query, 'nothing can point into it'), await architectureOf(frame));
}

async function rangesFor(frame: Frame, query: SearchArguments): Promise<MemoryRange[]> {
  if (query.scope === 'value') return [query];
  const regions = await listRegions(frame);
  if (regions.length === 0) throw new Error('This target has no memory map, so only the value can be searched.');
  // Regions without read permission are only reserved address space, and can be huge.
  if (query.scope === 'all') return regions.filter(({ permissions }) => !permissions?.startsWith('-')).map(rangeOf);
  const { start, end } = spanOf(query, 'it lies in no region');
  const around = regions.filter((region) => region.start < end && start < region.end);
  if (around.length === 0) throw new Error(`No region is mapped at ${formatAddress(start)}.`);
  return around.map(rangeOf);
}

/** An empty value counts as one byte, since a pointer can still point to it. */
export function spanOf({ memoryReference, offset, count }: MemoryRange, otherwise: string): Span {
  const base = parseAddress(memoryReference);
  if (base === undefined) throw new Error(`This value has no address, so ${otherwise}.`);
  const start = base + BigInt(offset);
  return { start, end: start + BigInt(Math.max(count, 1)) };
}

export function rangeOf({ start, end }: Span): MemoryRange {
  return { memoryReference: formatAddress(start), offset: 0, count: Number(end - start) };
}

async function hitAt(
  frame: Frame,
  { memoryReference }: MemoryRange,
  address: bigint,
  count: number,
): Promise<Omit<Hit, 'preview'>> {
  if (parseAddress(memoryReference) === undefined) return { memoryReference, offset: Number(address), count };
  return { memoryReference: formatAddress(address), offset: 0, count, region: (await regionAt(frame, address))?.name };
}

/** Finds hits in memory that is read a chunk at a time, including hits that cross from one chunk into the next. */
export class Scanner {
  /** The end of the latest chunk: too short to hold a hit, but it may start one. */
  private tail = Buffer.alloc(0);
  private nextAddress = 0n;

  constructor(private readonly matcher: Matcher) {}

  /** The addresses of the hits that end in this chunk. */
  *scan(chunk: Buffer, address: bigint): Generator<bigint> {
    const isJoined = address === this.nextAddress && this.tail.length > 0;
    const bytes = isJoined ? Buffer.concat([this.tail, chunk]) : chunk;
    this.nextAddress = address + BigInt(chunk.length);
    this.tail = Buffer.from(bytes.subarray(Math.max(bytes.length - this.matcher.length + 1, 0)));
    const start = this.nextAddress - BigInt(bytes.length);
    for (const index of this.matcher.find(bytes, start)) yield start + BigInt(index);
  }
}

export interface Matcher {
  /** The length of a hit, in bytes. */
  length: number;
  /** The indexes of the hits that lie wholly in `bytes`, which start at `address`. */
  find(bytes: Buffer, address: bigint): Iterable<number>;
}

export function patternMatcher(pattern: Pattern): Matcher {
  const { length } = pattern.bytes;
  const { start, end } = anchorOf(pattern);
  const anchor = pattern.bytes.subarray(start, end);
  return {
    length,
    *find(bytes) {
      for (let at = 0; at + length <= bytes.length; at++) {
        if (anchor.length > 0) at = bytes.indexOf(anchor, at + start) - start;
        if (at < 0 || at + length > bytes.length) return;
        if (matchesAt(pattern, bytes, at)) yield at;
      }
    },
  };
}

function matchesAt({ bytes: wanted, mask }: Pattern, bytes: Buffer, at: number): boolean {
  let index = 0;
  while (index < mask.length && ((bytes[at + index] ?? 0) & (mask[index] ?? 0)) === wanted[index]) index++;
  return index === mask.length;
}

/**
 * The longest run of exact bytes, for `indexOf` to find. It never starts with a zero, since most of memory is zeros.
 */
function anchorOf({ bytes, mask }: Pattern): { start: number; end: number } {
  let best = { start: 0, end: 0 };
  let start: number | undefined;
  for (let index = 0; index < mask.length; index++) {
    if (mask[index] !== 0xff) start = undefined;
    else if (bytes[index] !== 0) start ??= index;
    if (start !== undefined && index + 1 - start > best.end - best.start) best = { start, end: index + 1 };
  }
  return best;
}

export function pointerMatcher({ start, end }: Span, architecture: Architecture): Matcher {
  const { pointerSize } = architecture;
  // Numbers are far faster than bigints. They round above 2 ** 53, but in order, so they rule out nearly every word.
  const [lowest, highest] = [Number(start), Number(end)];
  return {
    length: pointerSize,
    find(bytes, address) {
      const words = new WordView(bytes, architecture);
      const hits: number[] = [];
      for (let at = Number(-address & BigInt(pointerSize - 1)); at + pointerSize <= bytes.length; at += pointerSize) {
        const rounded = words.size(at);
        if (rounded >= lowest && rounded <= highest && holds({ start, end }, words.pointer(at))) hits.push(at);
      }
      return hits;
    },
  };
}
