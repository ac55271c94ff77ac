import { larger, smaller, type Span } from './subject.ts';

/** From the cell where it began to the cell with the cursor, both included. */
export interface Selection {
  anchor: Span;
  cursor: Span;
  /** The grid has yet to scroll to it, as when a tool made it. */
  isRevealed?: boolean;
}

export function spanOf({ anchor, cursor }: Selection): Span {
  return { from: smaller(anchor.from, cursor.from), to: larger(anchor.to, cursor.to) };
}
