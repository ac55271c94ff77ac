import { isUtf8 } from 'node:buffer';
import type { Frame } from '../debugger/frame.ts';
import { formatAddress } from '../format/numbers.ts';
import { quoteText, type Encoding } from '../format/text.ts';
import { architectureOf } from '../memory/architecture.ts';
import { lengthToTerminator, readBytes } from '../memory/read.ts';
import { GdbError } from '../mi/errors.ts';
import type { Value } from './value.ts';

/** In code units. */
export const PREVIEW_LENGTH = 100;
const LONGEST_SCAN = 256 * 1024 * 1024;
/** A buffer's preview looks this far for anything but zeros. */
const PADDING_SEARCH = 64 * 1024;

/** Characters in the program's memory. */
export interface Text {
  address: bigint;
  /** In code units. */
  length: number;
  unit: number;
  /** A character array, whose text may be followed by zeros. */
  isBuffer?: boolean;
}

/** The C string that starts with this character, if it is one. It ends after `room` characters at the latest. */
export async function textAt(first: Value, room?: number): Promise<Text | undefined> {
  const { frame, language, address, type } = first;
  if (language.name !== 'c' || type.kind !== 'character' || !address) return undefined;
  const text = await terminatedText(frame, address, type.size, room);
  return (await isText(first, text)) ? text : undefined;
}

export async function terminatedText(frame: Frame, address: bigint, unit: number, room?: number): Promise<Text> {
  const bytes = await lengthToTerminator(frame, address, room ? room * unit : LONGEST_SCAN, { unit });
  if (bytes !== undefined) return { address, unit, length: bytes / unit };
  // With neither a terminator nor a known end, the text runs into unreadable memory.
  return { address, unit, length: room ?? Math.floor((await readBytes(frame, address, PADDING_SEARCH)).length / unit) };
}

export async function readText(frame: Frame, text: Text, length = text.length): Promise<[Buffer, Encoding]> {
  const { address, unit } = text;
  const [bytes, { byteOrder }] = await Promise.all([readBytes(frame, address, length * unit), architectureOf(frame)]);
  if (bytes.length < length * unit) throw unreadable(address + BigInt(bytes.length));
  return [bytes, { unit, byteOrder }];
}

/** All of a short text. Of a longer one, or of a buffer, the full length and then the start. */
export async function previewText(frame: Frame, text: Text): Promise<string> {
  const { length, unit, isBuffer } = text;
  const seen = Math.min(length, isBuffer ? PADDING_SEARCH : PREVIEW_LENGTH + 1);
  const [read, encoding] = await readText(frame, text, seen);
  const bytes = isBuffer ? withoutPadding(read, unit) : read;
  const isCut = seen < length || bytes.length > PREVIEW_LENGTH * unit;
  const shown = quoteText(isCut ? startOf(bytes, unit) : bytes, encoding);
  return `${isCut || isBuffer ? `[${length}] ` : ''}${shown}${isCut ? '…' : ''}`;
}

/** Characters are text. `unsigned char` and its like may as well be numbers, so those have to look it. */
export async function isText({ frame, type }: Value, text: Text): Promise<boolean> {
  if (!type.resolvedName.includes('signed')) return true;
  const sample = withoutPadding(await readBytes(frame, text.address, Math.min(text.length, PREVIEW_LENGTH + 1)), 1);
  return sample.length > 0 && isUtf8(startOf(sample, 1)) && !/[^\t\n\r -~\x80-\xff]/.test(sample.toString('latin1'));
}

export function withoutPadding(bytes: Buffer, unit: number): Buffer {
  return bytes.subarray(0, Math.ceil((bytes.findLastIndex((byte) => byte !== 0) + 1) / unit) * unit);
}

/** As much as a preview shows, cut between UTF-8 characters. */
function startOf(bytes: Buffer, unit: number): Buffer {
  let end = PREVIEW_LENGTH * unit;
  while (unit === 1 && end > PREVIEW_LENGTH - 3 && ((bytes[end] ?? 0) & 0xc0) === 0x80) end--;
  return bytes.subarray(0, end);
}

function unreadable(address: bigint): GdbError {
  return new GdbError(`Cannot access memory at address ${formatAddress(address)}`);
}
