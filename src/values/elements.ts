import { contiguous, elementAddress, type Layout } from '../memory/layout.ts';

import type { Value } from './value.ts';

/** The elements of an array or a container. Reaching one costs nothing for those that are not asked for. */
export interface Elements {
  count: number;
  values(start: number, count: number): Promise<Value[]>;
  /** As in `[3]`, or Fortran's `(1,-2)`. */
  nameOf(index: number): string;
  /** Undefined where they are not in memory, or lie wherever they were allocated, as in a list. */
  layout?: Layout;
  /** For elements smaller than a byte: those asked for, each in a byte of its own. */
  unpack?(start: number, count: number): Promise<Buffer>;
  /** Each is a pair of `first` and `second`. */
  isMap?: boolean;
}

export const bracketed = (index: number): string => `[${index}]`;

export function indices(start: number, count: number): number[] {
  return Array.from({ length: count }, (_, offset) => start + offset);
}

/** The first `count` elements of a C or Rust array, or at a pointer. */
export async function indexedElements(base: Value, count: number): Promise<Elements> {
  const first = await base.element(0);
  const layout = first.address === undefined ? undefined : contiguous(first.address, first.type.size, count);
  const at = (index: number): Value =>
    first.sibling(base.elementExpression(index), layout && elementAddress(layout, index));
  return {
    count,
    layout,
    nameOf: bracketed,
    values: (start, length) => Promise.resolve(indices(start, length).map(at)),
  };
}
