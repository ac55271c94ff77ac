import { useRef } from 'preact/hooks';
import type { Extent } from '../protocol/extent.ts';
import type { ProgramState } from '../protocol/inspector.ts';
import { askAdapter } from './host.ts';
import type { Place } from './saved-view.ts';
import { pinnedExtent, subjectOf, type Subject } from './subject.ts';
import { useLatest } from './use-latest.ts';

export interface Following {
  subject: Subject | undefined;
  /** The program is stopped, and `subject` is of this stop. */
  isLive: boolean;
  error?: string;
  /** Where the expression was when it last made sense, if it no longer does. */
  lost?: Subject;
}

/** What the place's expression means now. */
export function useSubject(place: Place, { status, revision }: ProgramState): Following {
  const { expression, pinned } = place;
  const isStopped = status === 'stopped';
  const lastGood = useRef<{ expression: string; extent: Extent } | undefined>(undefined);
  const question = isStopped && expression && !pinned ? [expression, revision] : undefined;
  const { value, error, isCurrent } = useLatest(question, async () => {
    return (lastGood.current = { expression, extent: await askAdapter('giantword/extent', { expression }) });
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

export function pinOf({ reading, extent: { type, byteOrder } }: Subject): Place['pinned'] {
  return { address: reading.memoryReference, length: reading.length, type, byteOrder };
}
