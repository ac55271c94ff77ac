import { byStart, lastPassing, type Span } from '../../memory/span.ts';
import type { LabelKind } from '../../protocol/memory.ts';

/** A label at its address; in a value that has none, at its offset. */
export interface Mark extends Span {
  kind: LabelKind;
  name: string;
  type?: string;
}

export function spanAt(start: bigint, length: number): Span {
  return { start, end: start + BigInt(length) };
}

function holdsNames({ kind }: Mark): boolean {
  return kind === 'frame' || kind === 'block';
}

/** In address order. Where names overlap, the one that is given first stays whole and the other keeps what is left. */
export function withoutOverlaps(marks: Mark[]): Mark[] {
  const kept: Mark[] = [];
  for (const mark of marks.filter((each) => !holdsNames(each))) {
    let index = 1 + lastPassing(kept.length, (each) => (kept[each]?.end ?? 0n) <= mark.start);
    for (let { start } = mark; start < mark.end; index++) {
      const next = kept[index];
      const end = next && next.start < mark.end ? next.start : mark.end;
      if (start < end) kept.splice(index++, 0, { ...mark, start, end });
      start = next?.end ?? mark.end;
    }
  }
  return [...marks.filter(holdsNames), ...kept].sort(byStart);
}
