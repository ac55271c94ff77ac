import { formatAddress, parseAddress } from '../format/numbers.ts';
import type { Extent, Reading } from '../protocol/extent.ts';
import type { LabelsArguments, MemoryRange } from '../protocol/memory.ts';
import type { ViewPlace } from './saved-view.ts';

const ADDRESS_SPACE = 1n << 64n;

/** From `from` up to but not including `to`: addresses, or offsets into a value that has no address. */
export interface ByteSpan {
  from: bigint;
  to: bigint;
}

/** The displayed value: an extent, with the reading and length that the user chose. */
export interface Subject {
  extent: Extent;
  reading: Reading;
  isInMemory: boolean;
  value: ByteSpan;
  /** The end of the scrollable range. */
  limit: bigint;
}

export function subjectOf(extent: Extent, place: ViewPlace): Subject {
  const chosen = extent.readings.find(({ label }) => label === place.reading) ?? extent;
  const address = parseAddress(chosen.memoryReference);
  const from = address ?? 0n;
  const limit = address === undefined ? BigInt(chosen.length) : ADDRESS_SPACE;
  const to = smaller(from + BigInt(place.length ?? chosen.length), limit);
  const byHand = { source: 'type', exact: true, length: Number(to - from), evidence: 'You set its length.' } as const;
  const reading = place.length === undefined ? chosen : { ...chosen, ...byHand };
  return { extent, reading, isInMemory: address !== undefined, value: { from, to }, limit };
}

export function pinnedExtent({ address, ...rest }: NonNullable<ViewPlace['pinned']>): Extent {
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

export const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);
export const holds = ({ from, to }: ByteSpan, position: bigint): boolean => from <= position && position < to;
export const overlap = (a: ByteSpan, b: ByteSpan): boolean => a.from < b.to && b.from < a.to;
export const clip = (a: ByteSpan, b: ByteSpan): ByteSpan => ({ from: larger(a.from, b.from), to: smaller(a.to, b.to) });
