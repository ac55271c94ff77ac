import { larger, smaller, type ByteSpan } from './subject.ts';

/** From the cell where it began to the cell with the cursor, both included. */
export interface Selection {
  anchor: ByteSpan;
  cursor: ByteSpan;
  /** The grid has yet to scroll to it, as when a tool made it. */
  needsScroll?: boolean;
}

/** Selects a span, with the cursor on its first byte, and has the grid scroll to it. */
export function selectionToReveal(span: ByteSpan): Selection {
  return { anchor: span, cursor: { from: span.from, to: span.from + 1n }, needsScroll: true };
}

export function spanOf({ anchor, cursor }: Selection): ByteSpan {
  return { from: smaller(anchor.from, cursor.from), to: larger(anchor.to, cursor.to) };
}
