// Measures runs of zero bytes.
import type { Frame } from '../debugger/frame.ts';
import type { ZerosArguments, ZerosReply } from '../protocol/memory.ts';
import { PAGE_SIZE } from './read.ts';
import { readRuns } from './references.ts';

const LONGEST_SCAN = 256 * 1024 * 1024;
const LARGEST_READ = 4 * 1024 * 1024;
const ZEROS = Buffer.alloc(PAGE_SIZE);

/**
 * Counts the zeros before an offset and from it on. Each side may scan half of the limit, plus what the other leaves.
 */
export async function measureZeros(frame: Frame, request: ZerosArguments): Promise<ZerosReply> {
  const { memoryReference, offset } = request;
  const room = LONGEST_SCAN - Math.min(request.before, LONGEST_SCAN / 2);
  const after = await measureRun(Math.min(request.after, room), async (done, count) => {
    const [first] = await readRuns(frame, memoryReference, offset + done, count);
    return first?.offset === offset + done ? leadingZeros(first.bytes) : 0;
  });
  const before = await measureRun(Math.min(request.before, LONGEST_SCAN - after), async (done, count) => {
    const last = (await readRuns(frame, memoryReference, offset - done - count, count)).at(-1);
    return last && last.offset + last.bytes.length === offset - done ? trailingZeros(last.bytes) : 0;
  });
  return { before, after };
}

/** Most runs are short, so reads start small and grow. */
async function measureRun(limit: number, zerosIn: (done: number, count: number) => Promise<number>): Promise<number> {
  let done = 0;
  for (let size = PAGE_SIZE; done < limit; size = Math.min(size * 16, LARGEST_READ)) {
    const zeros = await zerosIn(done, Math.min(size, limit - done));
    done += zeros;
    if (zeros < size) break;
  }
  return done;
}

function leadingZeros(bytes: Buffer): number {
  let at = 0;
  while (at + PAGE_SIZE <= bytes.length && ZEROS.compare(bytes, at, at + PAGE_SIZE) === 0) at += PAGE_SIZE;
  while (bytes[at] === 0) at++;
  return at;
}

function trailingZeros(bytes: Buffer): number {
  let at = bytes.length;
  while (at >= PAGE_SIZE && ZEROS.compare(bytes, at - PAGE_SIZE, at) === 0) at -= PAGE_SIZE;
  while (bytes[at - 1] === 0) at--;
  return bytes.length - at;
}
