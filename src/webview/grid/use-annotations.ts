// Fetches the labels and pointer chains of the visible bytes.
import type { Label, Pointer } from '../../protocol/memory.ts';
import { askAdapter, useLatest, type Latest } from '../host.ts';
import type { ViewPlace } from '../saved-view.ts';
import type { ByteSpan } from '../span.ts';
import { nameSourceOf, toRange, toSpan, type Subject } from '../subject.ts';
import { blocksUnder } from './lines.ts';

/** A multiple of any pointer's size, and large enough that scrolling by a row seldom asks again. */
const BLOCK = 512n;

export type PlacedLabel = ByteSpan & Omit<Label, 'offset' | 'length'>;
export type PlacedPointer = ByteSpan & Pick<Pointer, 'chain' | 'expression'>;

export interface Annotations {
  labels: PlacedLabel[];
  pointers: PlacedPointer[];
}

/** A frame or a block holds other labels, so it is shown beside the words and not under them. */
export const isEnclosure = ({ kind }: PlacedLabel): boolean => kind === 'frame' || kind === 'block';

/** The expression that following a pointer opens. */
export const targetOf = ({ expression, chain }: PlacedPointer): string | undefined => expression ?? chain[0]?.address;

/** Fetches the labels and pointer chains for these lines. Fetches nothing if `revision` is undefined. */
export function useAnnotations(
  subject: Subject,
  place: ViewPlace,
  revision: number | undefined,
  lines: ByteSpan[],
): Latest<Annotations & { revision: number | undefined }> {
  const ranges = blocksUnder(lines, BLOCK, subject.limit).map((block) => toRange(subject, block));
  const source = nameSourceOf(subject, place);

  return useLatest(revision === undefined ? undefined : [revision, ranges, source], async () => {
    const found = await Promise.all(
      ranges.map(async (range) => {
        const [{ labels }, { pointers }] = await Promise.all([
          askAdapter('giantword/labels', { ...range, ...source }),
          askAdapter('giantword/pointers', { ...range, ...source }),
        ]);
        const placed = <T extends { offset: number; length: number }>(each: T): T & ByteSpan => ({
          ...each,
          ...toSpan(range.memoryReference, each.offset, each.length),
        });
        return { labels: labels.map(placed), pointers: pointers.map(placed) };
      }),
    );
    // A label that spans a fold is returned for both sides, so remove duplicates.
    const labels = new Map(found.flatMap((each) => each.labels).map((label) => [`${label.kind} ${label.from}`, label]));
    return { revision, labels: [...labels.values()], pointers: found.flatMap((each) => each.pointers) };
  });
}
