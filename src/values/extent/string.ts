import { isUtf8 } from 'node:buffer';
import { lengthToTerminator, readBytes } from '../../memory/read.ts';
import type { Finder, Place } from './finder.ts';

const LONGEST_STRING = 256 * 1024 * 1024;
/** With no type to say that it is text, anything shorter is too likely to be a number. */
export const SHORTEST_GUESS = 4;
const GUESS_SAMPLE = 256;

export const findString: Finder = async (place) => {
  const { frame, address, pointee } = place;
  if (pointee && pointee.kind !== 'character') return [];
  const unit = pointee?.size ?? 1;
  const accept = unit === 1 ? hasNoControlBytes : undefined;
  const length = await lengthToTerminator(frame, address, LONGEST_STRING, { unit, accept });
  // `unsigned char` is the usual type of binary data, so it proves no more than `void` does.
  const exact = pointee !== undefined && !pointee.resolvedName.includes('signed');
  if (length === undefined || !(exact ? isText(place, length) : await looksLikeText(place, length))) return [];

  const evidence = exact
    ? 'It is text, up to the zero that ends it.'
    : 'It looks like text, up to the first zero byte. That is a guess: its type does not say.';
  return [{ source: 'string', start: address, end: address + BigInt(length), exact, label: 'text', evidence }];
};

/** A zero in writable memory is more often a fresh buffer than an empty string. */
function isText({ region }: Place, length: number): boolean {
  return length > 0 || region?.permissions?.includes('w') === false;
}

async function looksLikeText({ frame, address }: Place, length: number): Promise<boolean> {
  if (length < SHORTEST_GUESS) return false;
  const sample = await readBytes(frame, address, Math.min(length, GUESS_SAMPLE));
  // The sample may end inside a character.
  return (length > GUESS_SAMPLE ? [0, 1, 2, 3] : [0]).some((cut) => isUtf8(sample.subarray(0, sample.length - cut)));
}

/** Bell to carriage return, and escape, occur in text. Other control characters mean binary data. */
export function hasNoControlBytes(bytes: Buffer): boolean {
  for (const byte of bytes) {
    if (byte < 0x20 && (byte < 0x07 || byte > 0x0d) && byte !== 0x1b) return false;
  }
  return true;
}
