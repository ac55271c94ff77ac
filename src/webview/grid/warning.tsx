// A banner for problems that are easy to miss: an overrun, a freed block or a corrupt heap.
import type { VNode } from 'preact';
import { countOf } from '../../format/numbers.ts';
import type { ByteSpan } from '../span.ts';
import type { Subject } from '../subject.ts';
import { WATCHED_TAIL, type Memory } from './use-pages.ts';

/** A write may leave a byte unchanged, so a run of changes may have gaps of up to this many bytes. */
const LONGEST_GAP = 8;

/**
 * The bytes past the end that changed since the previous stop, if the value's last bytes changed too or a heap header
 * was destroyed. A change past the end alone may be a valid write to a neighbour.
 */
export function overrunOf(
  { value, reading, extent, isInMemory, limit }: Subject,
  memory: Memory,
): ByteSpan | undefined {
  const isBuffer = reading.source === 'heap' || reading.source === 'container' || /[*\]]/.test(extent.type);
  if (!isInMemory || !isBuffer || reading.freed || reading.isGuess || value.to + WATCHED_TAIL > limit) return undefined;
  const lead = Math.min(Number(value.to - value.from), LONGEST_GAP);
  const span = { from: value.to - BigInt(lead), to: value.to + WATCHED_TAIL };
  const [now, old] = [memory.bytesAt(span), memory.oldBytesAt(span)];
  if (!now || !old) return undefined;

  const changed = now.map((byte, index) => byte !== old[index]);
  if (!changed.slice(0, lead).includes(true) && !extent.damagedAt) return undefined;
  let end = lead;
  for (let at = lead; at < changed.length && at - end < (end === lead ? 1 : LONGEST_GAP); at++)
    if (changed[at]) end = at + 1;
  return end > lead ? { from: value.to, to: span.from + BigInt(end) } : undefined;
}

export function Warning({
  subject: { reading, extent },
  overrun,
}: {
  subject: Subject;
  overrun: ByteSpan | undefined;
}): VNode | null {
  const isCertain = extent.damagedAt !== undefined;
  const [title, text] = overrun
    ? [
        isCertain ? 'Overrun' : 'Possible overrun',
        `${countOf(overrun.to - overrun.from, 'byte')} past the end changed since the last stop.`,
      ]
    : reading.freed
      ? ['Freed', 'These bytes are no longer the program’s to use.']
      : [isCertain && 'Corrupt heap', `A header at ${extent.damagedAt ?? ''} has been overwritten.`];
  return title ? (
    <p class="warning" role="alert">
      <strong>{title}.</strong> {text}
    </p>
  ) : null;
}
