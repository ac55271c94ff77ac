// Each thread keeps the small blocks that it frees in lists, whose heads are in a block of the heap: its tcache.
import type { Piece } from './piece.ts';

interface Layout {
  bins: number;
  countSize: number;
  /** Otherwise the counts are of free slots. */
  countsEntries: boolean;
}

/** A count for each bin, then a head for each: from glibc 2.26, 2.30 and 2.42. */
const LAYOUTS: Layout[] = [
  { bins: 64, countSize: 1, countsEntries: true },
  { bins: 64, countSize: 2, countsEntries: true },
  { bins: 76, countSize: 2, countsEntries: false },
];

/** malloc aligns blocks to two words, or on some 32-bit targets to 16 bytes. */
function alignments(word: number): number[] {
  return [...new Set([2 * word, 16])];
}

/** The layouts by the size of the chunk that would hold one. */
export function tcacheLayouts(word: number): Map<number, Layout> {
  const chunkSize = ({ bins, countSize }: Layout, alignment: number): number =>
    Math.ceil((bins * (countSize + word) + word) / alignment) * alignment;
  return new Map(LAYOUTS.flatMap((layout) => alignments(word).map((each) => [chunkSize(layout, each), layout])));
}

/** The head of each bin, if the block at `offset` reads as a tcache that holds something. */
export function readTcache(piece: Piece, offset: number, layout: Layout): bigint[] | undefined {
  const { bins, countSize, countsEntries } = layout;
  const heads = offset + bins * countSize;
  let isEmpty = true;
  for (let bin = 0; bin < bins; bin++) {
    const head = piece.size(heads + bin * piece.word);
    if (head % (2 * piece.word) !== 0 || !Number.isSafeInteger(head)) return undefined;
    if (countsEntries && (head === 0) !== piece.isZero(offset + bin * countSize, countSize)) return undefined;
    isEmpty &&= head === 0;
  }
  return isEmpty ? undefined : piece.pointers(heads, bins);
}

/** The bins that a chunk of this size could be in. */
export function tcacheBins(size: number, word: number): number[] {
  return alignments(word)
    .map((alignment) => (size - 4 * word) / alignment)
    .filter((bin) => Number.isInteger(bin) && bin < 64);
}
