import { countOf } from '../../format/numbers.ts';
import { byteLength, contiguous, isContiguous, type Layout } from '../../memory/layout.ts';
import { referenceTo } from '../../memory/references.ts';
import type { Reading } from '../../protocol/extent.ts';
import type { Contents } from '../containers/container.ts';
import { fortranElements } from '../fortran-elements.ts';
import type { Value } from '../value.ts';

/** A container's contents. Undefined for any other value, and where the elements lie in nodes of their own. */
export async function containerReading(value: Value, contents: Contents | undefined): Promise<Reading | undefined> {
  // A string of fixed length is its own bytes.
  if (contents?.kind === 'text' && contents.text.address !== value.address) {
    const { address, length, unit } = contents.text;
    return toReading(contiguous(address, unit, length), 'It is a string of', 'character');
  }
  if (contents?.kind === 'elements') {
    const { layout } = contents.elements;
    const subject = `Its own fields say that this ${value.type.name.replace(/<.*/s, '')} holds`;
    return layout && toReading(layout, subject, contents.text && layout.elementSize > 1 ? 'character' : 'element');
  }
  return value.language.name === 'fortran' && value.type.kind === 'array' ? fortranReading(value) : undefined;
}

async function fortranReading(array: Value): Promise<Reading | undefined> {
  const isAllocatable = array.type.resolvedName.includes('allocatable');
  if (!array.type.bounds && isAllocatable) throw new Error(`${array.expression} is not allocated.`);
  const { layout } = await fortranElements(array);
  if (layout && !isContiguous(layout))
    return toReading(layout, 'It is a strided section, shown without its gaps:', 'element');
  return layout && isAllocatable ? toReading(layout, 'Its descriptor says that it holds', 'element') : undefined;
}

function toReading(layout: Layout, subject: string, noun: string): Reading {
  const length = byteLength(layout);
  const count = layout.dimensions.reduce((product, dimension) => product * dimension.count, 1);
  const evidence = `${subject} ${countOf(count, noun)} of ${countOf(layout.elementSize, 'byte')}.`;
  return {
    memoryReference: referenceTo(layout),
    length,
    source: 'container',
    exact: true,
    label: 'contents',
    evidence,
  };
}
