// Which bytes go on which line. Browsers cap an element's height, so the grid scrolls by address, not by pixel.
import { clip, holds, type ByteSpan } from '../span.ts';

/** Fewer rows of zeros than this are not worth a fold. */
const SHORTEST_FOLD = 4n;

export interface GridGeometry {
  value: ByteSpan;
  /** False where the value's length is unknown, so that there is no end to mark. */
  hasEnd: boolean;
  limit: bigint;
  rowBytes: bigint;
  wordSize: bigint;
  /** Runs of zeros to fold. */
  zeros: ByteSpan[];
}

/**
 * A row, or part of one. Rows are aligned to the value's start, and the row that holds its end is split in two lines.
 */
export interface GridLine extends ByteSpan {
  kind: 'bytes' | 'fold';
  /** Where its row starts. */
  base: bigint;
}

export type ScreenItem = GridLine | { kind: 'start' | 'end' };

export const isLine = (item: ScreenItem): item is GridLine => 'base' in item;

function alignDown({ value }: GridGeometry, position: bigint, step: bigint): bigint {
  return position - ((((position - value.from) % step) + step) % step);
}

/** The section that holds a position: before the value, the value itself, or after it. */
export function sectionAt({ value, hasEnd, limit }: GridGeometry, position: bigint): ByteSpan {
  if (position < value.from) return { from: 0n, to: value.from };
  if (!hasEnd) return { from: value.from, to: limit };
  return position < value.to ? value : { from: value.to, to: limit };
}

export function lineAt(geometry: GridGeometry, position: bigint): GridLine {
  const { rowBytes, zeros } = geometry;
  const section = sectionAt(geometry, position);
  const run = zeros.find((each) => holds(each, position));
  if (run) {
    const { from, to } = clip(run, section);
    const fold = { from: alignDown(geometry, from + rowBytes - 1n, rowBytes), to: alignDown(geometry, to, rowBytes) };
    if (holds(fold, position) && fold.to - fold.from >= SHORTEST_FOLD * rowBytes) {
      return { kind: 'fold', base: fold.from, ...fold };
    }
  }
  const base = alignDown(geometry, position, rowBytes);
  return { kind: 'bytes', base, ...clip({ from: base, to: base + rowBytes }, section) };
}

/** The word at a position, which is partial where the value ends inside it; or the whole of a fold. */
export function cellAt(geometry: GridGeometry, position: bigint): ByteSpan {
  const { kind, from, to } = lineAt(geometry, position);
  const start = alignDown(geometry, position, geometry.wordSize);
  return kind === 'fold' ? { from, to } : clip({ from: start, to: start + geometry.wordSize }, { from, to });
}

/** The start of the line `count` lines down, or up if negative. Stops at the first and last lines. */
export function moveByLines(geometry: GridGeometry, position: bigint, count: number): bigint {
  let line = lineAt(geometry, position);
  for (let moved = 0; moved < Math.abs(count); moved++) {
    const next = count > 0 ? line.to : line.from - 1n;
    if (next < 0n || next >= geometry.limit) break;
    line = lineAt(geometry, next);
  }
  return line.from;
}

export function screenful(geometry: GridGeometry, top: bigint, rows: number, showsNeighbours: boolean): ScreenItem[] {
  const { value, hasEnd, limit } = geometry;
  const isEmpty = value.from === value.to;
  const items: ScreenItem[] = [];
  for (let position = top; items.length < rows;) {
    if (position === value.from && position !== top) items.push({ kind: 'start' });
    if (position === value.to && hasEnd && (position !== top || isEmpty)) items.push({ kind: 'end' });
    if (position >= limit || (position >= value.to && hasEnd && !showsNeighbours)) break;
    const line = lineAt(geometry, position);
    items.push(line);
    position = line.to;
  }
  return items.slice(0, rows);
}

/** The top position that makes the line of `position`, and any end mark after it, the last visible one. */
export function topEndingAt(geometry: GridGeometry, position: bigint, rows: number): bigint {
  const { value, hasEnd } = geometry;
  const height = ({ to }: GridLine): number => (to === value.from || (hasEnd && to === value.to) ? 2 : 1);
  let line = lineAt(geometry, position);
  for (let used = height(line); line.from > 0n;) {
    const above = lineAt(geometry, line.from - 1n);
    used += height(above);
    if (used > rows) break;
    line = above;
  }
  return line.from;
}

/** The bytes that these lines show, in whole blocks, with neighbouring blocks joined. */
export function blocksUnder(lines: ByteSpan[], blockSize: bigint, limit: bigint): ByteSpan[] {
  const blocks: ByteSpan[] = [];
  for (const line of lines) {
    const rounded = { from: (line.from / blockSize) * blockSize, to: ((line.to - 1n) / blockSize + 1n) * blockSize };
    const block = clip(rounded, { from: 0n, to: limit });
    const last = blocks.at(-1);
    if (last && block.from <= last.to) last.to = block.to;
    else blocks.push(block);
  }
  return blocks;
}
