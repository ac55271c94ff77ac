// The grid's keyboard commands and cursor movement.
import { readRange, request } from '../host.ts';
import { holds, larger, overlap, smaller, type ByteSpan } from '../span.ts';
import { toRange } from '../subject.ts';
import type { GridContext } from './grid-context.ts';
import { cellAt, isLine, lineAt, moveByLines, type GridGeometry } from './lines.ts';
import type { Scroller } from './scrolling.tsx';
import { targetOf } from './use-annotations.ts';
import type { Grid, GridProps } from './use-grid.ts';

/** Ctrl+C copies at most this many bytes. A larger selection opens the Copy & Export tool. */
const LONGEST_COPY = 1024n * 1024n;

/** Runs the grid command for a key. Returns whether there was one. */
export function handleKey(
  event: KeyboardEvent,
  grid: Grid,
  { view, subject, editing, setSelection }: GridProps,
): boolean {
  const { context, geometry, scroller } = grid;
  const { cursor, selected } = context;
  const moved = cursorAfter(event, cursor, geometry, scroller);
  if (moved) {
    context.select(moved, event.shiftKey);
    scroller.scrollIntoView(moved.from, event.key === 'Home' || event.key === 'End');
    return true;
  }

  const follow = (): void => {
    const pointer = pointerAtCursor(context);
    if (pointer) context.follow(pointer);
  };
  const copy = (span: ByteSpan): void => {
    if (span.to - span.from > LONGEST_COPY) view.changeOptions({ tool: 'transfer' });
    else void wordsAsText(grid, span).then((text) => request('copy', text));
  };
  const commands: Partial<Record<string, () => void>> = {
    enter: () => context.startEditing(),
    f2: () => context.startEditing(),
    'shift+enter': () =>
      context.startEditing(context.labels.find((label) => label.expression && cursor && overlap(label, cursor))),
    'ctrl+g': context.startGoingTo,
    f12: follow,
    'ctrl+enter': follow,
    escape: () => setSelection(undefined),
    'ctrl+a': () => setSelection({ anchor: subject.value, cursor: cellAt(geometry, subject.value.from) }),
    'ctrl+c': () => copy(selected ?? subject.value),
    'ctrl+z': editing.undo,
    'ctrl+shift+z': editing.redo,
    'ctrl+y': editing.redo,
  };
  const chord = `${event.ctrlKey || event.metaKey ? 'ctrl+' : ''}${event.shiftKey ? 'shift+' : ''}${event.key.toLowerCase()}`;
  const command = event.altKey ? undefined : commands[chord];
  command?.();
  return command !== undefined;
}

/** The expression that Follow Pointer opens, if the cursor is on a pointer. */
export function pointerAtCursor({ cursor, pointers }: GridContext): string | undefined {
  const pointer = cursor && pointers.find((each) => holds(each, cursor.from));
  return pointer && targetOf(pointer);
}

/** The words as the grid shows them. */
async function wordsAsText({ context: { subject, layout, format, byteOrder } }: Grid, span: ByteSpan): Promise<string> {
  const bytes = await readRange(toRange(subject, span));
  const words = Array.from({ length: Math.ceil(bytes.length / layout.wordSize) }, (_, index) =>
    format.show(bytes.slice(index * layout.wordSize, (index + 1) * layout.wordSize), byteOrder),
  );
  return words.join(format.inMemoryOrder ? '' : ' ');
}

/** Where a key takes the cursor; undefined for a key that does not move it. */
function cursorAfter(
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
