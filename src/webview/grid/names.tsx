import type { VNode } from 'preact';
import { CELL_FORMATS } from '../../format/cells.ts';
import { clip, overlap, type Span } from '../subject.ts';
import type { GridContext } from './grid-context.ts';
import { wordOffsets } from './layout.ts';
import type { Line } from './lines.ts';
import { isEnclosure } from './use-annotations.ts';

/** In characters from the first word's left edge. */
interface Stretch {
  left: number;
  right: number;
}

/** Under a line's words: each name, spanning just the digits of its own bytes. */
export function Names({ grid, line }: { grid: GridContext; line: Line }): VNode {
  return (
    <div class="names" aria-hidden>
      {grid.labels
        .filter((label) => !isEnclosure(label) && overlap(label, line))
        .flatMap((label) =>
          stretchesOf(grid, line, clip(label, line)).map(({ left, right }) => (
            <span
              key={left}
              class={`name ${label.kind}`}
              style={{ left: `${left}ch`, width: `${right - left}ch` }}
              title={label.type ? `${label.name}: ${label.type}` : label.name}
            >
              <span>{label.name}</span>
            </span>
          )),
        )}
    </div>
  );
}

/** In a little-endian word the first byte is on the right, so bytes that are neighbours in memory may not be here. */
function stretchesOf({ layout, format, byteOrder }: GridContext, line: Line, bytes: Span): Stretch[] {
  const { wordSize, cellWidth, cellGap } = layout;
  const prefix = format === CELL_FORMATS.hex ? '0x'.length : 0;
  const perByte = (cellWidth - prefix) / wordSize;
  const isReversed = byteOrder === 'little' && !format.inMemoryOrder;
  const stretches: Stretch[] = [];
  wordOffsets(layout).forEach((offset, column) => {
    const first = Math.max(Number(bytes.from - line.base) - offset, 0);
    const end = Math.min(Number(bytes.to - line.base) - offset, wordSize);
    if (first >= end) return;
    const [near, far] = isReversed ? [wordSize - end, wordSize - first] : [first, end];
    const edge = column * (cellWidth + cellGap);
    const stretch = { left: edge + (near === 0 ? 0 : prefix + near * perByte), right: edge + prefix + far * perByte };
    const last = stretches.at(-1);
    if (last && Math.abs(stretch.left - cellGap - last.right) < 0.01) last.right = stretch.right;
    else stretches.push(stretch);
  });
  return stretches;
}
