import type { Frame } from '../debugger/frame.ts';
import { formatAddress, parseAddress } from '../format/numbers.ts';
import { measureHole, readBytes } from './read.ts';

/** A value with no address carries its bytes in its reference, which therefore never goes stale. */
const DETACHED = 'bytes:';

export interface Read {
  /** For a value with no address, the offset into it. */
  address: bigint;
  /** Up to the first unreadable byte. */
  bytes: Buffer;
  /** How many of the requested bytes after those are unreadable. */
  unreadable: number;
}

export function referenceTo(place: bigint | Buffer): string {
  return typeof place === 'bigint' ? formatAddress(place) : DETACHED + place.toString('base64url');
}

export async function readReference(frame: Frame, reference: string, offset: number, count: number): Promise<Read> {
  if (reference.startsWith(DETACHED)) return readDetached(reference, offset, count);
  const base = parseAddress(reference);
  if (base === undefined) throw new Error(`"${reference}" is not a memory reference. Use an address such as 0x4010.`);
  const address = base + BigInt(offset);
  if (address < 0n) throw new Error(`The offset ${offset} from ${reference} lies before address 0.`);
  const bytes = await readBytes(frame, address, count);
  const missing = count - bytes.length;
  return { address, bytes, unreadable: missing && (await measureHole(frame, address + BigInt(bytes.length), missing)) };
}

function readDetached(reference: string, offset: number, count: number): Read {
  if (offset < 0) throw new Error('This value is not in memory, so nothing lies before it.');
  const bytes = Buffer.from(reference.slice(DETACHED.length), 'base64url').subarray(offset, offset + count);
  return { address: BigInt(offset), bytes, unreadable: count - bytes.length };
}
