// Ranges of bytes, and the selection.

/** From `from` up to but not including `to`: addresses, or offsets into a value that has no address. */
export interface ByteSpan {
  from: bigint;
  to: bigint;
}

export const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);
export const holds = ({ from, to }: ByteSpan, position: bigint): boolean => from <= position && position < to;
export const overlap = (a: ByteSpan, b: ByteSpan): boolean => a.from < b.to && b.from < a.to;
export const clip = (a: ByteSpan, b: ByteSpan): ByteSpan => ({ from: larger(a.from, b.from), to: smaller(a.to, b.to) });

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
