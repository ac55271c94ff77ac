import type { Pattern } from '../../format/patterns.ts';
import type { Architecture } from '../architecture.ts';
import type { Span } from '../regions.ts';

export interface Matcher {
  /** Of a hit, in bytes. */
  length: number;
  /** The indexes of the hits that lie wholly in `bytes`, which start at `address`. */
  find(bytes: Buffer, address: bigint): Iterable<number>;
}

export function patternMatcher(pattern: Pattern): Matcher {
  const { length } = pattern.bytes;
  const { start, end } = anchorOf(pattern);
  const anchor = pattern.bytes.subarray(start, end);
  return {
    length,
    *find(bytes) {
      for (let at = 0; at + length <= bytes.length; at++) {
        if (anchor.length > 0) at = bytes.indexOf(anchor, at + start) - start;
        if (at < 0 || at + length > bytes.length) return;
        if (matchesAt(pattern, bytes, at)) yield at;
      }
    },
  };
}

function matchesAt({ bytes: wanted, mask }: Pattern, bytes: Buffer, at: number): boolean {
  let index = 0;
  while (index < mask.length && ((bytes[at + index] ?? 0) & (mask[index] ?? 0)) === wanted[index]) index++;
  return index === mask.length;
}

/** The run of known bytes to leap between. It starts at no zero, since most of memory is zeros. */
function anchorOf({ bytes, mask }: Pattern): { start: number; end: number } {
  let best = { start: 0, end: 0 };
  let start: number | undefined;
  for (let index = 0; index < mask.length; index++) {
    if (mask[index] !== 0xff) start = undefined;
    else if (bytes[index] !== 0) start ??= index;
    if (start !== undefined && index + 1 - start > best.end - best.start) best = { start, end: index + 1 };
  }
  return best;
}

export function pointerMatcher({ start, end }: Span, { pointerSize, byteOrder }: Architecture): Matcher {
  const isLittle = byteOrder === 'little';
  return {
    length: pointerSize,
    find(bytes, address) {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const hits: number[] = [];
      const aligned = Number(-address & BigInt(pointerSize - 1));
      for (let at = aligned; at + pointerSize <= bytes.length; at += pointerSize) {
        const word = wordAt(view, at, pointerSize, isLittle);
        if (word >= start && word < end) hits.push(at);
      }
      return hits;
    },
  };
}

function wordAt(view: DataView, at: number, size: number, isLittle: boolean): bigint {
  if (size === 8) return view.getBigUint64(at, isLittle);
  return BigInt(size === 4 ? view.getUint32(at, isLittle) : view.getUint16(at, isLittle));
}
