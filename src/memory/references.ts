// A reference to bytes that do not lie side by side in memory says all there is to know, so it never goes stale.
import type { Frame } from '../debugger/frame.ts';
import { formatAddress, parseAddress } from '../format/numbers.ts';
import { isContiguous, readLayout, type Layout } from './layout.ts';
import { measureHole, readBytes } from './read.ts';

const DETACHED = /^bytes:([\w-]*)$/;
const STRIDED = /^elements:(0x[\da-f]+):([1-9]\d*)((?::[1-9]\d*x-?\d+)+)$/;

export interface Read {
  /** For a value with no address of its own, the offset into it. */
  address: bigint;
  /** Up to the first unreadable byte. */
  bytes: Buffer;
  /** How many of the requested bytes after those are unreadable. */
  unreadable: number;
}

export function referenceTo(place: bigint | Buffer | Layout): string {
  if (typeof place === 'bigint') return formatAddress(place);
  if (Buffer.isBuffer(place)) return `bytes:${place.toString('base64url')}`;
  if (isContiguous(place)) return formatAddress(place.address);
  const dimensions = place.dimensions.map(({ count, stride }) => `${count}x${stride}`);
  return ['elements', formatAddress(place.address), place.elementSize, ...dimensions].join(':');
}

export async function readReference(frame: Frame, reference: string, offset: number, count: number): Promise<Read> {
  const base = parseAddress(reference);
  if (base === undefined) {
    const bytes = await readOpaque(frame, reference, offset, count);
    return { address: BigInt(offset), bytes, unreadable: count - bytes.length };
  }
  const address = base + BigInt(offset);
  if (address < 0n) throw new Error(`The offset ${offset} from ${reference} lies before address 0.`);
  const bytes = await readBytes(frame, address, count);
  const missing = count - bytes.length;
  return { address, bytes, unreadable: missing && (await measureHole(frame, address + BigInt(bytes.length), missing)) };
}

async function readOpaque(frame: Frame, reference: string, offset: number, count: number): Promise<Buffer> {
  const detached = DETACHED.exec(reference)?.[1];
  const layout = parseLayout(reference);
  if (offset < 0 && (layout ?? detached)) throw new Error('This value has no address, so nothing lies before it.');
  if (layout) return readLayout(frame, layout, offset, count);
  if (detached !== undefined) return Buffer.from(detached, 'base64url').subarray(offset, offset + count);
  throw new Error(`"${reference}" is not a memory reference. Use an address such as 0x4010.`);
}

function parseLayout(reference: string): Layout | undefined {
  const [, address, elementSize, rest = ''] = STRIDED.exec(reference) ?? [];
  if (!address) return undefined;
  const dimensions = Array.from(rest.matchAll(/(\d+)x(-?\d+)/g), ([, count, stride]) => ({
    count: Number(count),
    stride: Number(stride),
  }));
  return { address: BigInt(address), elementSize: Number(elementSize), dimensions };
}
