import type { Frame } from '../debugger/frame.ts';
import { PIECE_MULTIPLE } from '../format/encoders.ts';
import type { MemoryRange } from '../protocol/memory.ts';
import { readReference } from './references.ts';

/** 768 KiB: small enough that other requests get their turn, and whole rows and elements in every format. */
export const CHUNK_BYTES = PIECE_MULTIPLE * 16 * 1024;

/** Hears how many bytes are done, of how many. */
export type Report = (done: number, total: number) => void;

export interface Chunk {
  /** From the start of the range. */
  at: number;
  /** For a value with no address of its own, the offset into it. */
  address: bigint;
  bytes: Buffer;
  /** The length of the hole that follows them. */
  unreadable: number;
}

/** All of a range, in order. A chunk ends at a hole, or at a multiple of `CHUNK_BYTES` from the range's start. */
export async function* readChunks(frame: Frame, range: MemoryRange, report: Report): AsyncGenerator<Chunk> {
  const { memoryReference, offset, count } = range;
  for (let at = 0; at < count;) {
    const wanted = Math.min(CHUNK_BYTES - (at % CHUNK_BYTES), count - at);
    const read = await readReference(frame, memoryReference, offset + at, wanted);
    yield { ...read, at };
    at += read.bytes.length + read.unreadable;
    report(at, count);
  }
}
