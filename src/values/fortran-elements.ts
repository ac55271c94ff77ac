import { elementAddress, subscriptsOf, type Layout } from '../memory/layout.ts';
import { indices, type Elements } from './elements.ts';
import { operand } from './languages/language.ts';
import { numberOf, Value } from './value.ts';

/** All of a Fortran array, in Fortran's order and by its own subscripts. */
export async function fortranElements(array: Value): Promise<Elements> {
  const { bounds = [], count = 0 } = array.type;
  const nameOf = (index: number): string => subscripts(array, subscriptsOf(bounds, index));
  if (count === 0) return { count, nameOf, values: () => Promise.resolve([]) };

  const subject = operand(array.expression);
  const first = await Value.of(array.frame, subject + nameOf(0));
  const layout = array.address === undefined ? undefined : await measure(array, array.address, first);
  const runsBackwards = layout?.dimensions.some(({ stride }) => stride < 0);
  const at = (index: number): Value => {
    const address = layout && elementAddress(layout, index);
    if (!runsBackwards) return first.sibling(subject + nameOf(index), address);
    // GDB subscripts a backwards section wrongly, so its elements are reached by their distance from that one.
    const distance = ((address ?? 0n) - (first.address ?? 0n)) / BigInt(first.type.size);
    return first.sibling(`*(&(${first.expression}) + (${distance}))`, address);
  };
  return { count, layout, nameOf, values: (start, length) => Promise.resolve(indices(start, length).map(at)) };
}

function subscripts({ type }: Value, offsets: number[]): string {
  return `(${(type.bounds ?? []).map(({ lower }, axis) => lower + (offsets[axis] ?? 0)).join()})`;
}

/** GDB's size of a section includes the gaps, and its address is the lowest element's. Neighbours give the strides. */
async function measure(array: Value, lowest: bigint, first: Value): Promise<Layout> {
  const bounds = array.type.bounds ?? [];
  const dimensions = await Promise.all(
    bounds.map(async ({ count }, axis) => {
      const neighbour = subscripts(
        array,
        bounds.map((_, other) => Number(other === axis && count > 1)),
      );
      const distance =
        (await numberOf(array.frame, `&(${operand(array.expression)}${neighbour})`)) - (first.address ?? 0n);
      // GDB keeps a stride as an unsigned count of bits, so a negative one comes out 2^61 too large.
      return { count, stride: Number(BigInt.asIntN(61, distance)) };
    }),
  );
  const toFirst = dimensions.reduce((sum, { count, stride }) => sum + Math.max(-stride, 0) * (count - 1), 0);
  return { address: lowest + BigInt(toFirst), elementSize: first.type.size, dimensions };
}
