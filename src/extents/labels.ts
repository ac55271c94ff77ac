// Names for a range of bytes, from a type laid over it, the expression on show, and whatever the program keeps there.
import type { Frame } from '../debugger/frame.ts';
import { mapTogether, together, whenReady } from '../debugger/pending.ts';
import { evaluate, evaluateHarmless } from '../expressions/evaluate.ts';
import { messageOf } from '../format/errors.ts';
import { countOf, formatAddress, parseAddress } from '../format/numbers.ts';
import { architecture, architectureOf } from '../memory/architecture.ts';
import { blocksIn, type Block } from '../memory/heap/blocks.ts';
import { isContiguous } from '../memory/layout.ts';
import { referentOf, type Referent } from '../memory/references.ts';
import { listRegions, listSections, sections, type Region } from '../memory/regions.ts';
import { byStart, holds, lastPassing, overlap, type Span } from '../memory/span.ts';
import { framesOver, RED_ZONE, searchFor, stackPointer } from '../memory/stacks.ts';
import { symbolsIn } from '../memory/symbols.ts';
import { currentSignal } from '../mi/cancellation.ts';
import { GdbError, ifAvailable, unlessRefused } from '../mi/errors.ts';
import type { Label, LabelsArguments, Overlay } from '../protocol/memory.ts';
import { languageOf } from '../types/language.ts';
import { hasMembers } from '../types/type.ts';
import { asPointer, type Pointer } from '../values/containers/container.ts';
import { unwrap } from '../values/containers/contents.ts';
import { elementsFrom, elementsOf } from '../values/elements.ts';
import { flexibleMember } from '../values/members.ts';
import { symbolText } from '../values/scalars.ts';
import type { Value } from '../values/value.ts';
import { functionOf, variableOf, variablesInMemory } from '../values/variables.ts';
import { knownExtent, resolveReference } from './extent.ts';
import { outermost, spanAt, ValueLabels, variableMarks, type Mark } from './value-labels.ts';

const STACK_SEARCH_MS = 3000;
const BLOCK_NAMES: Record<Block['state'], string> = {
  live: 'heap block',
  freed: 'freed heap block',
  unused: 'unused heap',
};

/** An overlay's names come before the expression's, and those before any others. It only reads. */
export async function findLabels(frame: Frame, request: LabelsArguments): Promise<Label[]> {
  const { offset, count, expression, overlay } = request;
  const referent = referentOf(await resolveReference(frame, request.memoryReference));
  const origin = originOf(referent);
  const range = spanAt(origin + BigInt(offset), count);
  const layers = await Promise.all([
    overlay ? overlayMarks(frame, overlay, referent, range) : [],
    expression ? expressionMarks(frame, expression, referent, range) : [],
    typeof referent === 'bigint' ? surroundingMarks(frame, range) : [],
  ]);
  return withoutOverlaps(layers.flat())
    .filter((mark) => overlap(mark, range))
    .map(({ start, end, ...label }) => ({ ...label, offset: Number(start - origin), length: Number(end - start) }));
}

function originOf(referent: Referent): bigint {
  return typeof referent === 'bigint' ? referent : 0n;
}

/** In address order. Where names overlap, the one that is given first stays whole and the other keeps what is left. */
function withoutOverlaps(marks: Mark[]): Mark[] {
  const holdsNames = ({ kind }: Mark): boolean => kind === 'frame' || kind === 'block';
  const kept: Mark[] = [];
  for (const mark of marks.filter((each) => !holdsNames(each))) {
    let index = 1 + lastPassing(kept.length, (each) => (kept[each]?.end ?? 0n) <= mark.start);
    for (let { start } = mark; start < mark.end; index++) {
      const next = kept[index];
      const end = next && next.start < mark.end ? next.start : mark.end;
      if (start < end) kept.splice(index++, 0, { ...mark, start, end });
      start = next?.end ?? mark.end;
    }
  }
  return [...marks.filter(holdsNames), ...kept].sort(byStart);
}

// A type laid over memory

async function overlayMarks(frame: Frame, overlay: Overlay, shown: Referent, range: Span): Promise<Mark[]> {
  const referent = referentOf(await resolveReference(frame, overlay.memoryReference));
  // Offsets into a value with no address have nothing to do with addresses.
  if (typeof referent !== typeof shown) return [];
  const start = originOf(referent) + BigInt(overlay.offset);
  const value = await frame.remember(`overlay ${start} ${overlay.type}`, () => valueOfType(frame, overlay.type, start));
  return whenReady(() => new ValueLabels(range, overlay.type).ofValue(value, outermost(start)));
}

async function valueOfType(frame: Frame, typeName: string, start: bigint): Promise<Value> {
  const address = BigInt.asUintN(64, start);
  const at = formatAddress(address);
  const { name } = await whenReady(() => languageOf(frame));
  try {
    if (name === 'fortran') throw new GdbError('GDB has no casts in Fortran.');
    const value = await evaluateHarmless(
      frame,
      name === 'rust' ? `*(${at} as *mut ${typeName})` : `{${typeName}} ${at}`,
    );
    if (value?.address !== address) throw new GdbError('It is not a type.');
    if (!value.type.size || value.type.kind === 'void') throw new GdbError('It has no size.');
    return value;
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    // GDB would quote the expression around the type, which the user never wrote.
    const reason = messageOf(error).replace(/^.*syntax error.*/is, 'It is not a type.');
    throw new Error(`Cannot view memory as ${typeName}: ${reason}`, { cause: error });
  }
}

// The expression on show

/** The parts of an expression's value, and of what it holds or points at. None if it has no meaning here. */
async function expressionMarks(frame: Frame, text: string, referent: Referent, range: Span): Promise<Mark[]> {
  const labels = new ValueLabels(range, text.trim());
  try {
    const { value: declared } = await frame.remember(`evaluation ${text}`, () => evaluate(frame, text, 'refused'));
    return await whenReady(() => {
      const value = declared.referent();
      if (Buffer.isBuffer(referent))
        return referent.length === value.type.size ? labels.ofValue(value, outermost(0n)) : [];
      if (typeof referent !== 'bigint') return labels.ofElements(elementsOf(value), outermost(0n));
      return together(
        () => ifAvailable(() => referredMarks(labels, value, text)) ?? [],
        () => (value.address === undefined ? [] : labels.ofValue(value, outermost(value.address))),
      ).flat();
    });
  } catch {
    // A view that is pinned to an address outlives its expression's scope, and still has other names to show.
    currentSignal()?.throwIfAborted();
    return [];
  }
}

function referredMarks(labels: ValueLabels, outer: Value, text: string): Mark[] | undefined {
  const [value, contents] = ifAvailable(() => unwrap(outer)) ?? [outer];
  if (value !== outer && !contents && value.type.kind !== 'pointer' && value.address !== undefined)
    return labels.ofValue(value, outermost(value.address));
  if (contents?.kind === 'pointer') return pointeeMarks(labels, contents.pointer, text);
  return !contents && value.type.kind === 'pointer'
    ? pointeeMarks(labels, asPointer(value, false), text)
    : contentsMarks(labels, value);
}

/** Undefined unless it is a container whose contents lie side by side. */
function contentsMarks(labels: ValueLabels, container: Value): Mark[] | undefined {
  const contents = container.isDevice ? undefined : ifAvailable(() => unwrap(container)[1]);
  if (contents?.kind === 'text') {
    const { address, length, unit } = contents.text;
    return labels.mark(outermost(address), length * unit, container.type.name);
  }
  const elements = contents && 'elements' in contents ? contents.elements : undefined;
  return elements?.layout && isContiguous(elements.layout)
    ? labels.ofElements(elements, outermost(elements.layout.address))
    : undefined;
}

/** As many as fit in the pointer's extent. */
function pointeeMarks(labels: ValueLabels, pointer: Pointer, text: string): Mark[] {
  const target = pointer.target()?.mostDerived();
  if (target?.address === undefined || !target.type.size || target.type.kind === 'function') return [];
  const { frame, address, type } = target;
  const position = outermost(address);
  const contained = contentsMarks(labels, target);
  if (contained) return [...contained, ...labels.ofValue(target, position)];

  const extent = frame.need(`room ${text}`, () => knownExtent(frame, text));
  const room = Math.max(parseAddress(extent.memoryReference) === address ? extent.length : 0, type.size);
  const flexible = flexibleMember(type);
  if (flexible) {
    // What follows a struct with a flexible array member is that array, and not more structs.
    const array = target.member(flexible);
    const start = array.address ?? address;
    const count = Math.floor((room - Number(start - address)) / (array.type.target.size || Infinity));
    const tail = labels.ofElements(elementsOf(array, count), { start, path: flexible.name, kind: 'member' });
    return [...tail, ...labels.ofValue(target, position)];
  }
  const isAlone = room < 2 * type.size && (hasMembers(type) || type.kind === 'array');
  if (isAlone || type.hasVtable) return labels.ofValue(target, position);
  return labels.ofElements(
    elementsFrom(target, Math.floor(room / type.size), (index) => pointer.elementExpression(index)),
    position,
  );
}

// What the program keeps there, whichever value is on show

async function surroundingMarks(frame: Frame, range: Span): Promise<Mark[]> {
  const regions = await listRegions(frame);
  const inRegion = (region: Region): Promise<Mark[]>[] => {
    const part = overlap(region, range);
    return part ? [stackMarks(frame, part, region), heapMarks(frame, part)] : [];
  };
  const local =
    regions.length > 0 ? regions.flatMap(inRegion) : [stackMarks(frame, range, undefined), heapMarks(frame, range)];
  return (await Promise.all([whenReady(() => globalMarks(frame, range)), ...local])).flat();
}

/** Globals and statics: by their parts where they have debug information, and otherwise whole. */
function globalMarks(frame: Frame, range: Span): Mark[] {
  const around = sections(frame).filter((section) => overlap(section, range));
  const symbols = mapTogether(around, (section) => symbolsIn(frame, section, range)).flat();
  return mapTogether(
    symbols.filter(({ isFunction }) => !isFunction),
    (symbol): Mark[] => {
      const { name, value } = variableOf(frame, symbol);
      return value
        ? variableMarks(name, value, range)
        : [{ kind: 'variable', name, start: symbol.start, end: symbol.end }];
    },
  ).flat();
}

/** Blocks, and the word before each that holds its size. */
async function heapMarks(frame: Frame, range: Span): Promise<Mark[]> {
  // A large `.bss` is anonymous memory too, and would be searched in vain.
  const bss = (await listSections(frame)).find((section) => section.name === '.bss' && holds(section, range.start));
  if (bss && range.end <= bss.end) return [];
  const [blocks, { pointerSize }] = await Promise.all([blocksIn(frame, range), architectureOf(frame)]);
  return blocks.flatMap(({ start, end, state, allocator }): Mark[] => {
    const block: Mark = { kind: 'block', name: `${BLOCK_NAMES[state]}, ${countOf(end - start, 'byte')}`, start, end };
    if (allocator !== 'glibc') return [block];
    return [{ kind: 'header', name: 'size', start: start - BigInt(pointerSize), end: start }, block];
  });
}

/** Frames, their return addresses and their variables, of whichever thread has its stack there. */
async function stackMarks(frame: Frame, range: Span, region: Region | undefined): Promise<Mark[]> {
  const limit = searchFor(STACK_SEARCH_MS);
  const frames = await whenReady(() => framesOver(frame, range, region, limit));
  const marksOf = (each: Frame): Mark[] =>
    together(
      () => outlineOf(each).filter((mark) => overlap(mark, range)),
      () => mapTogether(variablesInMemory(each), ({ name, value }) => variableMarks(name, value, range)).flat(),
    ).flat();
  return (await whenReady(() => mapTogether(frames, marksOf))).flat();
}

/** A frame's span and its return address. A function that was inlined has neither. */
function outlineOf(frame: Frame): Mark[] {
  const [info = '', start, name] = together(
    () => frame.need('info frame', () => unlessRefused(frame.console('info frame'))),
    () => lowestAddress(frame),
    () => functionOf(frame),
  );
  const end = /frame at (0x[\da-f]+):/.exec(info)?.[1];
  if (end === undefined || start === undefined || /^ (inlined into|tail call) frame/m.test(info)) return [];
  return [
    { kind: 'frame', name: `#${frame.level} ${name ?? '??'}()`, start, end: BigInt(end) },
    ...returnSlot(frame, info),
  ];
}

/** A leaf function may keep its locals below the stack pointer. */
function lowestAddress(frame: Frame): bigint | undefined {
  const pointer = stackPointer(frame);
  if (pointer === undefined || pointer !== stackPointer(frame.at(0))) return pointer;
  return variablesInMemory(frame).reduce(
    (lowest, { address }) => (address < lowest && address >= pointer - RED_ZONE ? address : lowest),
    pointer,
  );
}

function returnSlot(frame: Frame, info: string): Mark[] {
  const [, counter, target] = /saved (\w+) = (0x[\da-f]+)/.exec(info) ?? [];
  // Where calls use a link register, it is that which is saved.
  const slot =
    counter && new RegExp(`Saved registers:.*\\b(?:${counter}|lr|ra|x30) at (0x[\\da-f]+)`, 's').exec(info)?.[1];
  if (!slot || !target) return [];
  const name = `return to ${symbolText(frame, BigInt(target)) || target}`;
  return [{ kind: 'return', name, ...spanAt(BigInt(slot), architecture(frame).pointerSize) }];
}
