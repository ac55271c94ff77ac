import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Frame } from '../debugger/frame.ts';
import { inPrivateFolder } from '../debugger/private-folder.ts';
import { formatAddress } from '../format/numbers.ts';
import { toUnsigned } from '../format/words.ts';
import { unlessRefused } from '../mi/gdb.ts';
import { architectureOf } from './architecture.ts';
import { listRegions } from './regions.ts';

/** The smallest page of any target: readability changes at multiples of it. */
export const PAGE_SIZE = 4096;
export const ADDRESS_SPACE_END = 1n << 64n;

/** From this size on, a file costs less than MI's hex digits. */
const FILE_THRESHOLD = 64 * 1024;
/** With no memory map, the end of a hole is found a page at a time. A longer hole takes further requests. */
const MAX_PROBES = 256;

/** The bytes from `address` on: `count` of them, or as many as come before the first unreadable one. */
export async function readBytes(frame: Frame, address: bigint, count: number): Promise<Buffer> {
  const length = Math.min(count, Number(ADDRESS_SPACE_END - address));
  if (address < 0n || length <= 0) return Buffer.alloc(0);
  const dumped = length >= FILE_THRESHOLD ? await readThroughFile(frame, address, length) : undefined;
  return dumped ?? readThroughMi(frame, address, length);
}

export async function isReadable(frame: Frame, address: bigint): Promise<boolean> {
  return (await readBytes(frame, address, 1)).length === 1;
}

/** The pointer-sized number at `address`; undefined if it is unreadable. */
export async function readWord(frame: Frame, address: bigint): Promise<bigint | undefined> {
  const { pointerSize, byteOrder } = await architectureOf(frame);
  const bytes = await readBytes(frame, address, pointerSize);
  return bytes.length === pointerSize ? toUnsigned(bytes, byteOrder) : undefined;
}

/** How many bytes, up to `limit`, are unreadable from the unreadable byte at `address` on. */
export async function measureHole(frame: Frame, address: bigint, limit: number): Promise<number> {
  const regions = await listRegions(frame);
  const end = address + BigInt(limit);
  let position = address;
  for (let probes = 0; probes < MAX_PROBES; probes++) {
    const region = regions.find((each) => each.end > position);
    const nextPage = position - (position % BigInt(PAGE_SIZE)) + BigInt(PAGE_SIZE);
    if (!region) position = regions.length > 0 ? end : nextPage;
    else position = region.start > position ? region.start : nextPage;
    if (position >= end) return limit;
    if (await isReadable(frame, position)) break;
  }
  return Number(position - address);
}

async function readThroughMi(frame: Frame, address: bigint, count: number): Promise<Buffer> {
  const answer = await unlessRefused(frame.send('-data-read-memory-bytes', [formatAddress(address), count]));
  const block = answer?.memory[0];
  if (!block || BigInt(block.begin) !== address) return Buffer.alloc(0);
  const bytes = Buffer.from(block.contents, 'hex');
  // When a read runs into a hole, GDB can return the hole's first byte too, as junk.
  const last = address + BigInt(bytes.length - 1);
  const suspect = bytes.length > 1 && (bytes.length < count || last % BigInt(PAGE_SIZE) === 0n);
  return suspect && !(await isReadable(frame, last)) ? bytes.subarray(0, -1) : bytes;
}

/** Undefined if any byte is unreadable, or if GDB cannot share a file with us. */
async function readThroughFile(frame: Frame, address: bigint, count: number): Promise<Buffer | undefined> {
  const range = `${formatAddress(address)} ${formatAddress(address + BigInt(count))}`;
  try {
    return await inPrivateFolder(async (folder) => {
      const file = join(folder, 'memory');
      // `dump` has no way to quote a file name.
      if (/\s/.test(file)) return undefined;
      await frame.console(`dump binary memory ${file} ${range}`, { language: 'c' });
      const bytes = await readFile(file);
      return bytes.length === count ? bytes : undefined;
    });
  } catch {
    // If the cause was a deadline or a dead GDB, the read through MI reports it.
    return undefined;
  }
}
