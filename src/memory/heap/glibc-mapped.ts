// Finds the large blocks that glibc allocates with `mmap`, each with a header at the start of its first page. The
// kernel merges neighbouring mappings, so a region can hold several such blocks, with other memory between them.
import type { Frame } from '../../debugger/frame.ts';
import { PAGE_SIZE } from '../read.ts';
import { alignDown, alignUp, holds, type Span } from '../span.ts';
import { MAPPED } from './glibc-chain.ts';
import { nextPieceLength, rememberInTime, WordView } from './words.ts';

/** A scan gives up after this many bytes without a header. It is enough to get past a thread's stack. */
const LONGEST_GAP = 16 * 1024 * 1024;

interface Scan {
  blocks: Span[];
  /** Where the scan stopped. */
  end: bigint;
}

export async function mappedBlockAt(frame: Frame, address: bigint, area: Span): Promise<Span | undefined> {
  const scanFrom = (start: bigint): Promise<Scan | undefined> =>
    rememberInTime(frame, `mapped blocks ${start}`, () => scanForBlocks(frame, { start, end: area.end }));
  // Scanning from the area's start skips each block's data, including any that looks like a header.
  let scan = await scanFrom(area.start);
  if (scan && scan.end <= address) {
    const nearby = alignDown(address - BigInt(LONGEST_GAP / 4), LONGEST_GAP / 2);
    scan = await scanFrom(nearby > scan.end ? nearby : scan.end);
  }
  return scan?.blocks.find((each) => holds(each, address));
}

async function scanForBlocks(frame: Frame, area: Span): Promise<Scan> {
  const blocks: Span[] = [];
  let [position, gapStart, length] = [area.start, area.start, 0];
  while (position < area.end && position - gapStart < LONGEST_GAP) {
    length = nextPieceLength(length, 0);
    const words = await WordView.read(frame, position, Math.min(length, Number(area.end - position)));
    if (words.length < PAGE_SIZE) break;
    let at = 0;
    while (at + PAGE_SIZE <= words.length && mappedSize(words, at, 0) === undefined) at += PAGE_SIZE;
    position += BigInt(at);
    if (at + PAGE_SIZE > words.length) continue;

    const block = await blockInMapping(frame, position, words, at, area.end);
    if (block && block.end <= area.end) {
      blocks.push(block);
      position = gapStart = block.end;
    } else position += BigInt(PAGE_SIZE);
    length = 0;
  }
  return { blocks, end: position };
}

/**
 * `memalign` leaves the original header, followed by zeros, and writes the real one just before the aligned address.
 */
async function blockInMapping(
  frame: Frame,
  mapping: bigint,
  words: WordView,
  at: number,
  limit: bigint,
): Promise<Span | undefined> {
  const headerSize = 2 * words.word;
  const blockAt = (padding: number, size: number | undefined): Span | undefined =>
    size === undefined
      ? undefined
      : { start: mapping + BigInt(padding + headerSize), end: mapping + BigInt(padding + size) };
  const size = mappedSize(words, at, 0) ?? 0;

  for (const padding of possiblePaddings(mapping, Math.min(size, Number(limit - mapping)), headerSize)) {
    if (!words.isZero(at + headerSize, Math.min(padding, PAGE_SIZE) - headerSize)) break;
    const aligned =
      padding < PAGE_SIZE
        ? mappedSize(words, at + padding, padding)
        : mappedSize(await WordView.read(frame, mapping + BigInt(padding), headerSize), 0, padding);
    if (aligned !== undefined) return blockAt(padding, aligned);
  }
  return blockAt(0, size);
}

/** How far into its mapping a chunk would start, for each alignment. */
function possiblePaddings(mapping: bigint, size: number, headerSize: number): Set<number> {
  const paddings = new Set<number>();
  for (let alignment = 2 * headerSize; alignment < size; alignment *= 2) {
    const padding = Number(alignUp(mapping + BigInt(headerSize), alignment) - mapping) - headerSize;
    // The padding has to be at least as large as the smallest chunk.
    paddings.add(padding < 2 * headerSize ? padding + alignment : padding);
  }
  return paddings;
}

/** The size in the header at `at`, if it is that of a mapped chunk that starts `padding` bytes into its mapping. */
function mappedSize(words: WordView, at: number, padding: number): number | undefined {
  if (at + 2 * words.word > words.length || words.size(at) !== padding) return undefined;
  const size = words.size(at + words.word) - MAPPED;
  return size > 0 && Number.isSafeInteger(size) && (padding + size) % PAGE_SIZE === 0 ? size : undefined;
}
