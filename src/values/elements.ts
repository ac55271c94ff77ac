import { contiguous, elementAddress, subscriptsOf, type Layout } from '../memory/layout.ts';
import { operand } from './languages/language.ts';
import { numberOf, Value } from './value.ts';

/** The elements of an array or a container. Reaching one costs nothing for those that are not asked for. */
export interface Elements {
  count: number;
  values(start: number, count: number): Promise<Value[]>;
  /** As in `[3]`, or Fortran's `(1,-2)`. */
  nameOf(index: number): string;
  /** Undefined where they are not in memory, or lie wherever they were allocated, as in a list. */
  layout?: Layout;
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
    first.sibling(base.language.element(base.expression, index), layout && elementAddress(layout, index));
  return {
    count,
    layout,
    nameOf: bracketed,
    values: (start, length) => Promise.resolve(indices(start, length).map(at)),
  };
}

/** All of a Fortran array, in memory order and by its own subscripts. */
export async function fortranElements(array: Value): Promise<Elements> {
  const { bounds = [], count = 0 } = array.type;
  const name = (offsets: number[]): string =>
    `(${bounds.map(({ lower }, axis) => lower + (offsets[axis] ?? 0)).join()})`;
  const nameOf = (index: number): string => name(subscriptsOf(bounds, index));
  if (count === 0) return { count, nameOf, values: () => Promise.resolve([]) };

  const subject = operand(array.expression);
  const first = await Value.of(array.frame, subject + name([]));
  const { address } = first;
  // GDB's own idea of a section's size includes the gaps. Only the elements' addresses tell the truth.
  const measure = async ({ count: length }: { count: number }, axis: number): Promise<Layout['dimensions'][0]> => {
    const neighbour = name(bounds.map((_, other) => Number(other === axis && length > 1)));
    return {
      count: length,
      stride: Number((await numberOf(array.frame, `&${subject}${neighbour}`)) - (address ?? 0n)),
    };
  };
  const layout =
    address === undefined
      ? undefined
      : { address, elementSize: first.type.size, dimensions: await Promise.all(bounds.map(measure)) };
  const at = (index: number): Value => first.sibling(subject + nameOf(index), layout && elementAddress(layout, index));
  return { count, layout, nameOf, values: (start, length) => Promise.resolve(indices(start, length).map(at)) };
}
