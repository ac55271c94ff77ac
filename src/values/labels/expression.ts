import type { Frame } from '../../debugger/frame.ts';
import { parseAddress } from '../../format/numbers.ts';
import { isContiguous } from '../../memory/layout.ts';
import type { Referent } from '../../memory/references.ts';
import type { Span } from '../../memory/span.ts';
import { currentSignal } from '../../mi/cancellation.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { contentsOf } from '../containers/contents.ts';
import { indexedElements } from '../elements.ts';
import { evaluate } from '../evaluate.ts';
import { knownExtent } from '../extent/reference.ts';
import type { Value } from '../value.ts';
import { fieldsOf } from './fields.ts';
import { spanAt, type Mark } from './mark.ts';
import { elementsOf, outermost, Parts, type Place } from './parts.ts';

/** The parts of an expression's value, and of what it holds or points at. None if it has no meaning here. */
export async function expressionMarks(frame: Frame, text: string, referent: Referent, range: Span): Promise<Mark[]> {
  const parts = new Parts(range, text.trim());
  try {
    const { value } = await frame.remember(`evaluation ${text}`, () => evaluate(frame, text, 'refused'));
    if (Buffer.isBuffer(referent)) {
      if (referent.length === value.type.size) await parts.addValue(value, outermost(0n));
    } else if (typeof referent !== 'bigint') {
      const elements = await elementsOf(value);
      if (elements) await parts.addElements(elements, outermost(0n));
    } else {
      await addReferred(parts, value, text);
      if (value.address !== undefined) await parts.addValue(value, outermost(value.address));
    }
  } catch {
    // A view that is pinned to an address outlives its expression's scope, and still has other names to show.
    currentSignal()?.throwIfAborted();
  }
  return parts.marks;
}

async function addReferred(parts: Parts, value: Value, text: string): Promise<void> {
  const contents = await unlessRefused(contentsOf(value));
  if (contents?.kind === 'pointer') return addPointees(parts, contents.pointer, text);
  if (value.type.kind === 'pointer') return addPointees(parts, value, text);
  await addContents(parts, value);
}

/** Whether it is a container whose contents lie side by side. */
async function addContents(parts: Parts, container: Value): Promise<boolean> {
  const contents = await unlessRefused(contentsOf(container));
  if (contents?.kind === 'text') {
    const { address, length, unit } = contents.text;
    parts.addWhole(spanAt(address, length * unit), container.type.name);
    return true;
  }
  const elements = contents?.kind === 'elements' ? contents.elements : undefined;
  if (!elements?.layout || !isContiguous(elements.layout)) return false;
  await parts.addElements(elements, outermost(elements.layout.address));
  return true;
}

/** As many as fit in the pointer's extent. */
async function addPointees(parts: Parts, pointer: Value, text: string): Promise<void> {
  const { frame } = pointer;
  const target = await frame.remember(`target ${pointer.expression}`, async () =>
    (await pointer.target())?.mostDerived(),
  );
  if (target?.address === undefined || !target.type.size || target.type.kind === 'function') return;
  const { address, type } = target;
  const place = outermost(address);
  if (await addContents(parts, target)) return parts.addValue(target, place);

  const { memoryReference, length } = await knownExtent(frame, text);
  const room = Math.max(parseAddress(memoryReference) === address ? length : 0, type.size);
  const fields = type.kind === 'struct' ? await fieldsOf(target) : [];
  const last = fields.at(-1);
  if (last?.value?.type.kind === 'array' && last.length === 0) {
    // What follows a struct with a flexible array member is that array, and not more structs.
    const tail = { start: address + BigInt(last.offset), path: last.name, kind: 'member' } as const;
    await addAsManyAsFit(parts, last.value, tail, room - last.offset);
    return parts.addValue(target, place);
  }
  const isAlone = room < 2 * type.size && (type.kind === 'struct' || type.kind === 'array');
  if (isAlone || fields[0]?.name === 'vptr') return parts.addValue(target, place);
  await addAsManyAsFit(parts, pointer, place, room);
}

async function addAsManyAsFit(parts: Parts, base: Value, place: Place, room: number): Promise<void> {
  const elements = await base.frame.remember(`indexed ${base.expression}`, () => indexedElements(base, 1));
  const size = elements.layout?.elementSize;
  if (size) await parts.addElements({ ...elements, count: Math.floor(room / size) }, place);
}
