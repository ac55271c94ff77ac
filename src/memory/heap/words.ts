// What the heap walkers share: reading memory as words, sizing the reads, and the deadline for a walk.
import type { Frame } from '../../debugger/frame.ts';
import { currentSignal, DeadlineError, withDeadline } from '../../mi/cancellation.ts';
import { architectureOf, type Architecture } from '../architecture.ts';
import { PAGE_SIZE, readBytes } from '../read.ts';

const LARGEST_READ = 4 * 1024 * 1024;

/** A copy of some of the program's memory, read as words of the target's size and byte order. */
export class WordView {
  readonly word: number;
  readonly length: number;
  private readonly view: DataView;
  private readonly isLittleEndian: boolean;

  constructor(bytes: Buffer, { pointerSize, byteOrder }: Architecture) {
    this.word = pointerSize;
    this.length = bytes.length;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isLittleEndian = byteOrder === 'little';
  }

  /** The result is shorter than `length` if the read runs into a hole. */
  static async read(frame: Frame, address: bigint, length: number): Promise<WordView> {
    const [bytes, architecture] = await Promise.all([readBytes(frame, address, length), architectureOf(frame)]);
    return new WordView(bytes, architecture);
  }

  /** Reads a size or a count. A number is much faster than a bigint, and exact for any realistic size. */
  size(offset: number): number {
    const { view, isLittleEndian } = this;
    const first = view.getUint32(offset, isLittleEndian);
    if (this.word === 4) return first;
    const second = view.getUint32(offset + 4, isLittleEndian);
    const high = isLittleEndian ? second : first;
    const low = isLittleEndian ? first : second;
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  pointer(offset: number): bigint {
    return this.word === 4 ? BigInt(this.size(offset)) : this.view.getBigUint64(offset, this.isLittleEndian);
  }

  pointers(offset: number, length: number): bigint[] {
    return Array.from({ length }, (_, index) => this.pointer(offset + index * this.word));
  }

  isZero(offset: number, length: number): boolean {
    for (let at = offset; at < offset + length; at++) if (this.view.getUint8(at) !== 0) return false;
    return true;
  }
}

/** How much to read next. Reads grow while they are sequential, and drop back to a page after skipping a big block. */
export function nextPieceLength(previous: number, leap: number): number {
  return leap > 32 * PAGE_SIZE ? PAGE_SIZE : Math.min(Math.max(previous * 16, PAGE_SIZE), LARGEST_READ);
}

const WALK_DEADLINE_MS = 3000;

/** Runs `work` once per stop. Returns undefined if it times out, and caches that result too. */
export function rememberInTime<T>(frame: Frame, key: string, work: () => Promise<T>): Promise<T | undefined> {
  return frame.cache.remember(key, async () => {
    try {
      return await withDeadline(WALK_DEADLINE_MS, work);
    } catch (error) {
      if (error instanceof DeadlineError && !currentSignal()?.aborted) return undefined;
      throw error;
    }
  });
}
