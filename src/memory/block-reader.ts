import type { Frame } from '../debugger/frame.ts';
import { PAGE_SIZE, readBytes } from './read.ts';

/** A large block may start in a hole, and then the page is tried. */
const BLOCK_SIZES = [4 * PAGE_SIZE, PAGE_SIZE];
const MOST_BLOCKS = 4096;

/** Like `readBytes`, for many small reads that tend to lie near one another, as the nodes of a list do. */
export function blockReader(frame: Frame): (address: bigint, count: number) => Promise<Buffer> {
  const blocks = new Map<string, Promise<Buffer>>();
  return async (address, count) => {
    for (const size of BLOCK_SIZES) {
      const offset = Number(address % BigInt(size));
      const start = address - BigInt(offset);
      const key = `${start}+${size}`;
      if (blocks.size > MOST_BLOCKS) blocks.clear();
      const block = blocks.get(key) ?? readBytes(frame, start, size);
      blocks.set(key, block);
      const bytes = await block.catch((error: unknown) => {
        blocks.delete(key);
        throw error;
      });
      if (offset + count <= bytes.length) return bytes.subarray(offset, offset + count);
    }
    return readBytes(frame, address, count);
  };
}
