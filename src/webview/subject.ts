// The value that the inspector shows: evaluates its expression, and maps its bytes to memory references.
import { useRef } from 'preact/hooks';
import { formatAddress, parseAddress } from '../format/numbers.ts';
import type { Extent, Reading } from '../protocol/extent.ts';
import type { ProgramState } from '../protocol/inspector.ts';
import type { LabelsArguments, MemoryRange } from '../protocol/memory.ts';
import { askAdapter, useLatest } from './host.ts';
import type { ViewPlace } from './saved-view.ts';
import { clip, overlap, smaller, type ByteSpan } from './span.ts';

const ADDRESS_SPACE = 1n << 64n;

/** The displayed value: an extent, with the reading and length that the user chose. */
export interface Subject {
  extent: Extent;
  reading: Reading;
  isInMemory: boolean;
  value: ByteSpan;
  /** The end of the scrollable range. */
  limit: bigint;
}

function subjectOf(extent: Extent, place: ViewPlace): Subject {
  const chosen = extent.readings.find(({ label }) => label === place.reading) ?? extent;
  const address = parseAddress(chosen.memoryReference);
  const from = address ?? 0n;
  const limit = address === undefined ? BigInt(chosen.length) : ADDRESS_SPACE;
  const to = smaller(from + BigInt(place.length ?? chosen.length), limit);
  const byHand = { source: 'type', exact: true, length: Number(to - from), evidence: 'You set its length.' } as const;
  const reading = place.length === undefined ? chosen : { ...chosen, ...byHand };
  return { extent, reading, isInMemory: address !== undefined, value: { from, to }, limit };
}

function pinnedExtent({ address, ...rest }: NonNullable<ViewPlace['pinned']>): Extent {
  const evidence = 'The view stays at this address, whatever the expression comes to mean.';
  return { ...rest, memoryReference: address, source: 'type', exact: true, label: 'pinned', evidence, readings: [] };
}

/** The part of a span that is safe to read. A device's neighbouring registers must not be read unasked. */
export function readablePart({ reading, value }: Subject, span: ByteSpan): ByteSpan {
  if (!reading.isDevice) return span;
  return overlap(span, value) ? clip(span, value) : { from: span.from, to: span.from };
}

export function toRange({ isInMemory, reading }: Subject, { from, to }: ByteSpan): MemoryRange {
  const count = Number(to - from);
  return isInMemory
    ? { memoryReference: formatAddress(from), offset: 0, count }
    : { memoryReference: reading.memoryReference, offset: Number(from), count };
}

export type NameSource = Pick<LabelsArguments, 'expression' | 'overlay' | 'owner'>;

export function nameSourceOf(subject: Subject, place: ViewPlace): NameSource {
  const at = subject.value.from + BigInt(place.overlay?.offset ?? 0);
  const { memoryReference, offset } = toRange(subject, { from: at, to: at });
  return {
    expression: place.pinned ? undefined : place.expression,
    overlay: place.overlay && { type: place.overlay.type, memoryReference, offset },
    owner: subject.extent.owner,
  };
}

/** The bytes at an offset from a reference, as the adapter's replies give them. */
export function toSpan(memoryReference: string, offset: number, count: number): ByteSpan {
  const from = (parseAddress(memoryReference) ?? 0n) + BigInt(offset);
  return { from, to: from + BigInt(count) };
}

interface SubjectState {
  subject: Subject | undefined;
  /** The program is stopped, and `subject` is of this stop. */
  isLive: boolean;
  error?: string;
  /** The last value of an expression that no longer evaluates. */
  lost?: Subject;
}

/** Evaluates the view's expression at each revision. */
export function useSubject(place: ViewPlace, { status, revision, focus }: ProgramState): SubjectState {
  const { expression, pinned } = place;
  const isStopped = status === 'stopped';
  const lastGood = useRef<{ expression: string; extent: Extent; focus?: number } | undefined>(undefined);
  const inputs = isStopped && expression && !pinned ? [expression, revision] : undefined;
  const { value, error, isCurrent } = useLatest(inputs, async () => {
    const earlier = lastGood.current?.expression === expression ? lastGood.current.extent : undefined;
    // A local stays bound to its frame. If the user focuses another frame, that one is tried first.
    const inOwner = (): Promise<Extent> => askAdapter('giantword/extent', { expression, owner: earlier?.owner });
    const hasNewFocus = earlier?.owner && lastGood.current?.focus !== focus;
    const extent = await (hasNewFocus ? askAdapter('giantword/extent', { expression }).catch(inOwner) : inOwner());
    return (lastGood.current = { expression, focus, extent: keepingBounds(stackFirst(extent, expression), earlier) });
  });

  if (pinned) return { subject: subjectOf(pinnedExtent(pinned), place), isLive: isStopped };
  if (error === undefined) {
    return {
      subject: value?.expression === expression ? subjectOf(value.extent, place) : undefined,
      isLive: isCurrent,
    };
  }
  const lost = lastGood.current?.expression === expression ? subjectOf(lastGood.current.extent, place) : undefined;
  const isOutOfScope = lost && error.includes('No symbol');
  return {
    subject: undefined,
    isLive: false,
    lost,
    error: isOutOfScope ? `${expression} is out of scope here.` : error,
  };
}

export function isStackPointer(expression: string): boolean {
  return /^\$[re]?sp$/.test(expression);
}

/** For `$sp`, prefers the whole stack to the variable that happens to be at its top. */
function stackFirst(extent: Extent, expression: string): Extent {
  const stack = isStackPointer(expression)
    ? [extent, ...extent.readings].find(({ source }) => source === 'mapping')
    : undefined;
  return stack
    ? preferring(extent, { ...stack, label: 'stack', evidence: 'It is the stack, from its top to its base.' })
    : extent;
}

/**
 * Keeps a heap block's earlier bounds once an overrun destroys its header. Letting the value grow would hide the
 * overrun.
 */
function keepingBounds(extent: Extent, earlier: Extent | undefined): Extent {
  const hasLostProof = earlier?.source === 'heap' && !earlier.freed && ['string', 'mapping'].includes(extent.source);
  if (!hasLostProof || earlier.memoryReference !== extent.memoryReference) return extent;
  const where = extent.damagedAt ? `, at ${extent.damagedAt}` : '';
  const evidence = `This was its heap block at an earlier stop. The headers no longer say so: one may have been overwritten${where}.`;
  return preferring(extent, { ...earlier, evidence });
}

function preferring(extent: Extent, reading: Reading): Extent {
  const { isGuess, freed } = reading;
  return { ...extent, ...reading, isGuess, freed, readings: [extent, ...extent.readings] };
}

export function pinOf({ reading, extent: { type, byteOrder } }: Subject): ViewPlace['pinned'] {
  return { address: reading.memoryReference, length: reading.length, type, byteOrder, isDevice: reading.isDevice };
}
