import type { Frame } from '../../debugger/frame.ts';
import { formatAddress, parseAddress } from '../../format/numbers.ts';
import { parsePattern } from '../../format/patterns.ts';
import type { MemoryRange } from '../../protocol/memory.ts';
import { MOST_HITS, type Hit, type SearchArguments, type SearchReply } from '../../protocol/tools.ts';
import { architectureOf } from '../architecture.ts';
import { readChunks, type Report } from '../chunks.ts';
import { listRegions, regionAt, type Span } from '../regions.ts';
import { patternMatcher, pointerMatcher, type Matcher } from './matchers.ts';
import { Scanner } from './scanner.ts';

export async function search(frame: Frame, query: SearchArguments, report: Report): Promise<SearchReply> {
  const matcher = await matcherFor(frame, query);
  const ranges = await rangesFor(frame, query);
  const total = ranges.reduce((sum, { count }) => sum + count, 0);
  const scanner = new Scanner(matcher);
  const reply: SearchReply = { hits: [], isCapped: false, unreadable: 0 };
  let before = 0;
  for (const range of ranges) {
    for await (const chunk of readChunks(frame, range, (done) => report(before + done, total))) {
      for (const address of scanner.scan(chunk.bytes, chunk.address)) {
        if (reply.hits.length === MOST_HITS) return { ...reply, isCapped: true };
        reply.hits.push(await hitAt(frame, range, address, matcher.length));
      }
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
  // What the program may not read is only reserved, and can be vast.
  if (query.scope === 'all') return regions.filter(({ permissions }) => !permissions?.startsWith('-')).map(rangeOf);
  const { start, end } = spanOf(query, 'it lies in no region');
  const around = regions.filter((region) => region.start < end && start < region.end);
  if (around.length === 0) throw new Error(`No region is mapped at ${formatAddress(start)}.`);
  return around.map(rangeOf);
}

/** An empty value still has an address to point at. */
function spanOf({ memoryReference, offset, count }: MemoryRange, otherwise: string): Span {
  const base = parseAddress(memoryReference);
  if (base === undefined) throw new Error(`This value has no address, so ${otherwise}.`);
  const start = base + BigInt(offset);
  return { start, end: start + BigInt(Math.max(count, 1)) };
}

function rangeOf({ start, end }: Span): MemoryRange {
  return { memoryReference: formatAddress(start), offset: 0, count: Number(end - start) };
}

async function hitAt(frame: Frame, { memoryReference }: MemoryRange, address: bigint, count: number): Promise<Hit> {
  if (parseAddress(memoryReference) === undefined) return { memoryReference, offset: Number(address), count };
  return { memoryReference: formatAddress(address), offset: 0, count, region: (await regionAt(frame, address))?.name };
}
