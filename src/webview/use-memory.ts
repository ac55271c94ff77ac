import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../format/errors.ts';
import type { MemoryRange } from '../protocol/inspector.ts';
import { request } from './host.ts';

const PAGE = 4096;

type Bytes = (number | undefined)[];

interface Snapshot extends MemoryRange {
  revision: number;
  bytes?: Bytes;
  error?: string;
}

export interface Memory {
  /** Undefined until these bytes have been read. */
  bytesAt: (offset: number, count: number) => Bytes | undefined;
  isCurrent: boolean;
  error: string | undefined;
}

/** The pages around some bytes, with one to spare on each side so that ordinary scrolling never waits. */
export function pagesAround(from: number, to: number, span: number): { offset: number; count: number } {
  const offset = Math.max(Math.floor(from / PAGE) - 1, 0) * PAGE;
  const end = Math.min((Math.ceil(to / PAGE) + 1) * PAGE, span);
  return { offset, count: end - offset };
}

/** Keeps `range` read. One read runs at a time, so a drag across gigabytes skips the places that it has already left. */
export function useMemory(range: MemoryRange, revision: number, canRead: boolean): Memory {
  const [snapshot, setSnapshot] = useState<Snapshot>();
  const [isReading, setReading] = useState(false);
  const held = snapshot?.memoryReference === range.memoryReference ? snapshot : undefined;
  const isCurrent = held?.revision === revision && held.offset === range.offset && held.count === range.count;

  useEffect(() => {
    if (isCurrent || isReading || !canRead) return;
    setReading(true);
    void read(range).then((outcome) => {
      setSnapshot({ ...range, revision, ...outcome });
      setReading(false);
    });
  });

  function bytesAt(offset: number, count: number): Bytes | undefined {
    if (!held || offset < held.offset || offset + count > held.offset + held.count) return undefined;
    return held.bytes?.slice(offset - held.offset, offset - held.offset + count);
  }

  return { bytesAt, isCurrent, error: isCurrent && canRead ? held.error : undefined };
}

async function read(range: MemoryRange): Promise<Pick<Snapshot, 'bytes' | 'error'>> {
  try {
    const bytes: Bytes = Array.from({ length: range.count });
    for (const run of await request('read', range)) {
      run.bytes.forEach((byte, index) => (bytes[run.offset + index] = byte));
    }
    return { bytes };
  } catch (error) {
    return { error: messageOf(error) };
  }
}
