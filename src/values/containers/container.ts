// What a reader of a container is, and the checks that all of them share. Readers run under `whenReady`.
import { together } from '../../debugger/pending.ts';
import { countOf, formatAddress } from '../../format/numbers.ts';
import { cachedBytes } from '../../memory/cache.ts';
import { GdbError } from '../../mi/errors.ts';
import { elementsFrom, type Elements } from '../elements.ts';
import type { Text } from '../text.ts';
import type { Value } from '../value.ts';

/** A plain pointer or a smart one. */
export interface Pointer {
  address: bigint;
  /** Undefined where its type does not say, as for `void *`. */
  target(): Value | undefined;
  elementExpression(index: number): string;
  /** It cannot point into an array. */
  isToOneObject: boolean;
}

/** What a library type stands for. */
export type Contents =
  | { kind: 'elements'; elements: Elements; text?: Text }
  | { kind: 'text'; text: Text }
  | { kind: 'pointer'; pointer: Pointer };

/** A library type that is read from its own fields, with no printer, and no walk to reach a late element. */
export interface Container {
  /** Matches the type's name under its typedefs. */
  name: RegExp;
  /** A smart pointer. */
  isPointer?: boolean;
  /** Throws `BrokenContainer` if the fields make no sense, and `GdbError` if this library lays them out otherwise. */
  read(value: Value): Contents;
}

export class BrokenContainer extends GdbError {
  constructor(symptom: string) {
    super(`not constructed yet, or corrupt: ${symptom}`);
  }
}

/** More than any address space holds. */
const ABSURD_COUNT = 2n ** 47n;
/** A preview needs about this much of the contents, so it is read with the check of their start. */
const FIRST_BYTES = 128;

export function checkedCount(count: bigint): number {
  if (count < 0n || count >= ABSURD_COUNT) {
    throw new BrokenContainer(`it claims ${countOf(BigInt.asIntN(64, count), 'element')}`);
  }
  return Number(count);
}

export function asPointer(value: Value, isToOneObject: boolean): Pointer {
  return {
    address: value.bits(),
    target: () => value.target(),
    elementExpression: (index) => value.elementExpression(index),
    isToOneObject,
  };
}

/** `count` elements side by side at a pointer. */
export function runAt(pointer: Value, count: bigint, as: 'string' | 'sequence'): Contents {
  const first = pointer.target();
  if (!first) throw new GdbError('Its elements have no type.');
  return runFrom(first, count, as, (index) => pointer.elementExpression(index));
}

/** `count` elements side by side from `first` on, once both ends have proved readable. */
export function runFrom(
  first: Value,
  count: bigint,
  as: 'string' | 'sequence',
  spell: (index: number) => string,
): Contents {
  const { frame, address, type, isDevice } = first;
  if (address === undefined) throw new GdbError('Its elements are not in memory.');
  const elements = elementsFrom(first, checkedCount(count), spell);
  if (isDevice) return { kind: 'elements', elements };

  const length = count * BigInt(type.size);
  const isMissing = (at: bigint, size: number): boolean => size > 0 && cachedBytes(frame, at, size).length < size;
  const missing = together(
    () => isMissing(address, Math.min(Number(length), FIRST_BYTES)),
    () => length > FIRST_BYTES && isMissing(address + length - 1n, 1),
  );
  if (missing.includes(true)) {
    throw new BrokenContainer(
      `it claims ${countOf(count, 'element')} at ${formatAddress(address)}, which cannot be read`,
    );
  }
  const text = as === 'string' ? { address, unit: type.size, length: elements.count } : undefined;
  return { kind: 'elements', elements, text };
}
