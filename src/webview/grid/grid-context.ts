// The data and actions that every row of the grid uses.
import type { CellFormat } from '../../format/cells.ts';
import type { ByteOrder } from '../../format/words.ts';
import { overlap, type ByteSpan } from '../span.ts';
import type { Subject } from '../subject.ts';
import type { ColumnLayout } from './layout.ts';
import type { Annotations, PlacedLabel } from './use-annotations.ts';
import type { Memory } from './use-pages.ts';

/** What every row of the grid draws from. */
export interface GridContext extends Annotations {
  subject: Subject;
  layout: ColumnLayout;
  format: CellFormat;
  byteOrder: ByteOrder;
  memory: Memory;
  showsNames: boolean;
  selected: ByteSpan | undefined;
  cursor: ByteSpan | undefined;
  /** The open editor: for the word at the cursor, or for a member in its own type. */
  editor: { text: string; error: string | undefined } | undefined;
  /** Search hits, in address order. */
  marks: ByteSpan[];
  /** With `extend`, the selection keeps its anchor. */
  select: (cell: ByteSpan, extend: boolean) => void;
  selectBytes: (span: ByteSpan, extend: boolean) => void;
  startEditing: (member?: PlacedLabel) => void;
  startGoingTo: () => void;
  /** Undefined cancels. */
  finishEditing: (text: string | undefined) => void;
  follow: (expression: string) => void;
  unfold: () => void;
}

/** The pointer handlers that select a cell by a click, and extend the selection by a drag or with Shift. */
export function selectionHandlers(
  { select, selected }: GridContext,
  cell: ByteSpan,
): Record<'onPointerDown' | 'onPointerEnter', (event: PointerEvent) => void> {
  return {
    onPointerDown: (event) => {
      // A right click inside the selection keeps it.
      if (event.button === 0 || !selected || !overlap(selected, cell)) select(cell, event.shiftKey);
    },
    onPointerEnter: (event) => {
      if (event.buttons === 1 && document.activeElement?.id === GRID_ID) select(cell, true);
    },
  };
}

export const GRID_ID = 'memory';
export const CURSOR_ID = 'cursor';

export function classes(flags: Record<string, boolean | undefined>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(' ');
}
