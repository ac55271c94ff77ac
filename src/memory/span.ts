// Address ranges and address arithmetic.

/** The addresses from `start` up to, and not including, `end`. */
export interface Span {
  start: bigint;
  end: bigint;
}

export function holds({ start, end }: Span, address: bigint): boolean {
  return start <= address && address < end;
}

/** The addresses that two spans share; undefined if there are none. */
export function overlap(a: Span, b: Span): Span | undefined {
  const [start, end] = [a.start > b.start ? a.start : b.start, a.end < b.end ? a.end : b.end];
  return start < end ? { start, end } : undefined;
}

/** What is left of a span once others are taken out. */
export function without(span: Span, others: Span[]): Span[] {
  const cut = (part: Span, other: Span): Span[] =>
    overlap(part, other)
      ? [
          { start: part.start, end: other.start },
          { start: other.end, end: part.end },
        ]
      : [part];
  return others.reduce(
    (parts, other) => parts.flatMap((part) => cut(part, other)).filter(({ start, end }) => start < end),
    [span],
  );
}

export function piecesOf({ start, end }: Span, size: number): Span[] {
  const pieces: Span[] = [];
  for (let at = start; at < end; at += BigInt(size))
    pieces.push({ start: at, end: end - at > size ? at + BigInt(size) : end });
  return pieces;
}

export function byStart(a: Span, b: Span): number {
  return Number(a.start - b.start);
}

export function alignDown(address: bigint, alignment: number): bigint {
  return address - (address % BigInt(alignment));
}

export function alignUp(address: bigint, alignment: number): bigint {
  return alignDown(address + BigInt(alignment - 1), alignment);
}

/** Binary search: the last index below `length` that passes, or -1. Passing indexes must all come first. */
export function lastPassing(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [-1, length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}
