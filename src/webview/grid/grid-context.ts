import type { CellFormat } from '../../format/cells.ts';
import type { ByteOrder } from '../../format/words.ts';
import type { Span, Subject } from '../subject.ts';
import type { Layout } from './layout.ts';
import type { Annotations } from './use-annotations.ts';
import type { Memory } from './use-pages.ts';

/** What every row of the grid draws from. */
export interface GridContext extends Annotations {
  subject: Subject;
  layout: Layout;
  format: CellFormat;
  byteOrder: ByteOrder;
  memory: Memory;
  showsNames: boolean;
  selected: Span | undefined;
  cursor: Span | undefined;
  isEditing: boolean;
  /** With `extend`, the selection keeps its anchor. */
  select: (cell: Span, extend: boolean) => void;
  startEditing: () => void;
  /** Undefined gives up. */
  finishEditing: (text: string | undefined) => void;
  follow: (address: string) => void;
  unfold: () => void;
}

/** The pointer handlers that select a cell by a click, and extend the selection by a drag or with Shift. */
export function selecting(
  { select }: GridContext,
  cell: Span,
): Record<'onPointerDown' | 'onPointerEnter', (event: PointerEvent) => void> {
  return {
    onPointerDown: (event) => {
      if (event.button === 0) select(cell, event.shiftKey);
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
