import { larger, smaller, type ByteSpan } from '../subject.ts';
import { cellAt, isLine, lineAt, moveByLines, type GridGeometry } from './lines.ts';
import type { Scroller } from './use-scroller.ts';

/** Where a key takes the cursor; undefined for a key that does not move it. */
export function cursorAfter(
  event: KeyboardEvent,
  cursor: ByteSpan | undefined,
  geometry: GridGeometry,
  scroller: Scroller,
): ByteSpan | undefined {
  const { scrollRange, rows, items } = scroller;
  const within = (position: bigint): bigint => larger(smaller(position, geometry.limit - 1n), 0n);
  const byWord = (position: bigint): ByteSpan => cellAt(geometry, within(position));
  const sideways = (position: bigint): ByteSpan =>
    event.ctrlKey || event.metaKey ? { from: within(position), to: within(position) + 1n } : byWord(position);
  const { from, to } = cursor ?? byWord(items.find(isLine)?.from ?? scrollRange.from);
  const byLines = (count: number): ByteSpan => {
    const line = lineAt(geometry, moveByLines(geometry, from, count));
    const column = (from - lineAt(geometry, from).base) % geometry.rowBytes;
    return byWord(larger(smaller(line.base + column, line.to - 1n), line.from));
  };

  // With Alt the arrows go back and forward, and with Ctrl the page keys switch tabs.
  if (event.altKey || geometry.limit === 0n || (event.ctrlKey && event.key.startsWith('Page'))) return undefined;
  if (!cursor && event.key.startsWith('Arrow')) return { from, to };
  const moves: Partial<Record<string, () => ByteSpan>> = {
    ArrowLeft: () => sideways(from - 1n),
    ArrowRight: () => sideways(to),
    ArrowUp: () => byLines(-1),
    ArrowDown: () => byLines(1),
    PageUp: () => byLines(1 - rows),
    PageDown: () => byLines(rows - 1),
    Home: () => byWord(scrollRange.from),
    End: () => byWord(larger(scrollRange.to - 1n, scrollRange.from)),
  };
  return moves[event.key]?.();
}
