import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import type { Frame } from '../../debugger/frame.ts';
import { escapeText } from '../../format/text.ts';
import { toUnsigned } from '../../format/words.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { isReadable, PAGE_SIZE, readBytes } from '../../memory/read.ts';
import { listRegions, regionAt, type Region } from '../../memory/regions.ts';
import { holds } from '../../memory/span.ts';
import { objectsAt } from '../extent/evidence.ts';
import type { Finding } from '../extent/finder.ts';
import { hasNoControlBytes, SHORTEST_GUESS } from '../extent/string.ts';

const LONGEST_TEXT = 48;

/** What a pointer reaches. */
export interface Destination {
  description: string;
  /** The word there, if that is a mapped address too. */
  next: bigint | undefined;
}

/** Most words are not addresses, and the memory map says so without a word to GDB. */
export async function mappedTest(frame: Frame): Promise<(address: bigint) => boolean | Promise<boolean>> {
  const regions = await listRegions(frame);
  if (regions.length > 0) return (address) => regions.some((region) => holds(region, address));
  return (address) => address >= PAGE_SIZE && isReadable(frame, address);
}

export function destinationAt(frame: Frame, address: bigint): Promise<Destination> {
  return frame.remember(`destination ${address}`, async () => {
    const [[object], bytes, region, isMapped, { pointerSize, byteOrder }] = await Promise.all([
      objectsAt(frame, address, undefined),
      readBytes(frame, address, LONGEST_TEXT + 1),
      regionAt(frame, address),
      mappedTest(frame),
      architectureOf(frame),
    ]);
    const word = toUnsigned(bytes.subarray(0, pointerSize), byteOrder);
    const next = bytes.length >= pointerSize && (await isMapped(word)) ? word : undefined;
    // Instructions often pass for a few letters.
    const isCode = region?.permissions?.includes('x') && object;
    const text = next === undefined && !isCode ? quotedText(bytes) : undefined;
    const description = [object && placeIn(object, address), text].filter(Boolean).join(' ');
    return { description: description || nameOf(region), next: isCode ? undefined : next };
  });
}

/** As in `table+8`, or `buffer+8 in main()`. */
function placeIn({ label, source, start }: Finding, address: bigint): string {
  if (address === start) return label;
  return label.replace(source === 'frame' ? /(?= in )|$/ : /$/, `+${address - start}`);
}

function quotedText(bytes: Buffer): string | undefined {
  const terminator = bytes.indexOf(0);
  let end = terminator < 0 ? Math.min(bytes.length, LONGEST_TEXT) : terminator;
  // A cut goes between characters.
  while (((bytes[end] ?? 0) & 0xc0) === 0x80) end--;
  const text = bytes.subarray(0, Math.max(end, 0));
  if (text.length < SHORTEST_GUESS || !isUtf8(text) || !hasNoControlBytes(text)) return undefined;
  return `"${escapeText(text.toString())}"${terminator < 0 ? '…' : ''}`;
}

function nameOf(region: Region | undefined): string {
  if (!region?.name) return region ? 'anonymous memory' : 'memory';
  return basename(region.name);
}
