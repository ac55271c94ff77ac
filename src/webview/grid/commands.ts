import { request } from '../host.ts';
import { readRange } from '../read.ts';
import { holds, overlap, toRange, type ByteSpan } from '../subject.ts';
import { cursorAfter } from './cursor-keys.ts';
import type { GridContext } from './grid-context.ts';
import { cellAt } from './lines.ts';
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
