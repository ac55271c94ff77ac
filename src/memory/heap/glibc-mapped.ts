// glibc maps a large block by itself, with a header at the start of its first page. The kernel merges neighbouring
// mappings, so a region can hold several such blocks, and other memory between them.
import type { Frame } from '../../debugger/frame.ts';
import { PAGE_SIZE } from '../read.ts';
import { alignDown, alignUp, holds, type Span } from '../span.ts';
import { MAPPED } from './glibc-chain.ts';
import { nextPieceLength, Piece, rememberInTime } from './words.ts';

/** The most memory without a header that is searched. It gets past a thread's stack. */
const LONGEST_GAP = 16 * 1024 * 1024;

interface Scan {
  blocks: Span[];
  /** Where it stopped. */
  end: bigint;
}

export async function mappedBlockAt(frame: Frame, address: bigint, area: Span): Promise<Span | undefined> {
  const scanFrom = (start: bigint): Promise<Scan | undefined> =>
    rememberInTime(frame, `mapped blocks ${start}`, () => scanForBlocks(frame, { start, end: area.end }));
  // Going from the area's start leaps over each block's data, and over any false header in it.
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
    const piece = await Piece.read(frame, position, Math.min(length, Number(area.end - position)));
    if (piece.length < PAGE_SIZE) break;
    let at = 0;
    while (at + PAGE_SIZE <= piece.length && mappedSize(piece, at, 0) === undefined) at += PAGE_SIZE;
    position += BigInt(at);
    if (at + PAGE_SIZE > piece.length) continue;

    const block = await blockInMapping(frame, position, piece, at, area.end);
    if (block && block.end <= area.end) {
      blocks.push(block);
      position = gapStart = block.end;
    } else position += BigInt(PAGE_SIZE);
    length = 0;
  }
  return { blocks, end: position };
}

/** `memalign` leaves the first header, then zeros, and writes the true one just before the aligned address. */
async function blockInMapping(
  frame: Frame,
  mapping: bigint,
  piece: Piece,
  at: number,
  limit: bigint,
): Promise<Span | undefined> {
  const headerSize = 2 * piece.word;
  const blockAt = (lead: number, size: number | undefined): Span | undefined =>
    size === undefined ? undefined : { start: mapping + BigInt(lead + headerSize), end: mapping + BigInt(lead + size) };
  const size = mappedSize(piece, at, 0) ?? 0;

  for (const lead of possibleLeads(mapping, Math.min(size, Number(limit - mapping)), headerSize)) {
    if (!piece.isZero(at + headerSize, Math.min(lead, PAGE_SIZE) - headerSize)) break;
    const aligned =
      lead < PAGE_SIZE
        ? mappedSize(piece, at + lead, lead)
        : mappedSize(await Piece.read(frame, mapping + BigInt(lead), headerSize), 0, lead);
    if (aligned !== undefined) return blockAt(lead, aligned);
  }
  return blockAt(0, size);
}

/** How far into its mapping a chunk would start, for each alignment. */
function possibleLeads(mapping: bigint, size: number, headerSize: number): Set<number> {
  const leads = new Set<number>();
  for (let alignment = 2 * headerSize; alignment < size; alignment *= 2) {
    const lead = Number(alignUp(mapping + BigInt(headerSize), alignment) - mapping) - headerSize;
    // What is skipped has to be as large as a chunk.
    leads.add(lead < 2 * headerSize ? lead + alignment : lead);
  }
  return leads;
}

/** The size in the header at `at`, if that is a mapped chunk's which starts `lead` bytes into its mapping. */
function mappedSize(piece: Piece, at: number, lead: number): number | undefined {
  if (at + 2 * piece.word > piece.length || piece.size(at) !== lead) return undefined;
  const size = piece.size(at + piece.word) - MAPPED;
  return size > 0 && Number.isSafeInteger(size) && (lead + size) % PAGE_SIZE === 0 ? size : undefined;
}
