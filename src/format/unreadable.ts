import { formatAddress, parseAddress } from './numbers.ts';

/** For work that has no way to mark a byte as unreadable, and must not pass it off as zero. */
export function unreadableByte(memoryReference: string, offset: number, consequence: string): Error {
  const base = parseAddress(memoryReference);
  const place = base === undefined ? `offset ${offset}` : formatAddress(base + BigInt(offset));
  return new Error(`The byte at ${place} is unreadable, so ${consequence}.`);
}
