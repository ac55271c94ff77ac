import { larger, smaller, type ByteSpan } from './subject.ts';

/** From the cell where it began to the cell with the cursor, both included. */
export interface Selection {
  anchor: ByteSpan;
  cursor: ByteSpan;
  /** The grid has yet to scroll to it, as when a tool made it. */
  needsScroll?: boolean;
}

export function spanOf({ anchor, cursor }: Selection): ByteSpan {
  return { from: smaller(anchor.from, cursor.from), to: larger(anchor.to, cursor.to) };
}
