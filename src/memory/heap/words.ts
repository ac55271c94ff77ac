// Reads memory as words of the target's size and byte order.
import type { Frame } from '../../debugger/frame.ts';
import { architectureOf, type Architecture } from '../architecture.ts';
import { PAGE_SIZE, readBytes } from '../read.ts';

const LARGEST_READ = 4 * 1024 * 1024;

/** A copy of some of the program's memory, read as words of the target's size and byte order. */
export class WordView {
  readonly word: number;
  readonly length: number;
  private readonly view: DataView;
  private readonly isLittleEndian: boolean;

  constructor(
    readonly bytes: Buffer,
    private readonly architecture: Architecture,
  ) {
    const { pointerSize, byteOrder } = architecture;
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

  from(offset: number): WordView {
    return new WordView(this.bytes.subarray(offset), this.architecture);
  }

  /** Reads a size or a count. A number is much faster than a bigint, and exact for any realistic size. */
  size(offset: number): number {
    const { view, isLittleEndian } = this;
    if (this.word === 2) return view.getUint16(offset, isLittleEndian);
    const first = view.getUint32(offset, isLittleEndian);
    if (this.word === 4) return first;
    const second = view.getUint32(offset + 4, isLittleEndian);
    const high = isLittleEndian ? second : first;
    const low = isLittleEndian ? first : second;
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  uint16(offset: number): number {
    return this.view.getUint16(offset, this.isLittleEndian);
  }

  uint32(offset: number): number {
    return this.view.getUint32(offset, this.isLittleEndian);
  }

  uint64(offset: number): bigint {
    return this.view.getBigUint64(offset, this.isLittleEndian);
  }

  pointer(offset: number): bigint {
    return this.word < 8 ? BigInt(this.size(offset)) : this.uint64(offset);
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
