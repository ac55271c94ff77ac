import type { Frame } from '../debugger/frame.ts';
import { architectureOf } from './architecture.ts';
import { PAGE_SIZE, readWord } from './read.ts';
import type { Region } from './regions.ts';

const PREVIOUS_IN_USE = 1n;
const MAPPED = 2n;
const THREAD_ARENA = 4n;
const FLAGS = 7n;

/** The usable size of the glibc block that starts at `address`, if the words around it say that one does. */
export async function blockSizeAt(frame: Frame, address: bigint, region: Region): Promise<number | undefined> {
  const word = BigInt((await architectureOf(frame)).pointerSize);
  const chunk = address - 2n * word;
  const isAnonymous = region.name === '' || region.name === '[heap]';
  if (!isAnonymous || chunk < region.start || address % (2n * word) !== 0n) return undefined;

  const header = (await readWord(frame, address - word)) ?? 0n;
  const size = header & ~FLAGS;
  if (size < 4n * word || size % (2n * word) !== 0n || chunk + size > region.end) return undefined;
  if (header & MAPPED) return (chunk | size) % BigInt(PAGE_SIZE) === 0n ? Number(size - 2n * word) : undefined;

  if ((region.name === '[heap]') === Boolean(header & THREAD_ARENA)) return undefined;
  const nextHeader = (await readWord(frame, chunk + size + word)) ?? 0n;
  return nextHeader & PREVIOUS_IN_USE ? Number(size - word) : undefined;
}
