import { countOf, formatAddress } from '../../format/numbers.ts';
import { isReadable } from '../../memory/read.ts';
import { GdbError } from '../../mi/errors.ts';
import { indexedElements, type Elements } from '../elements.ts';
import type { Text } from '../text.ts';
import type { Value } from '../value.ts';

/** What a library type stands for. */
export type Contents =
  | { kind: 'elements'; elements: Elements; text?: Text }
  | { kind: 'text'; text: Text }
  | { kind: 'pointer'; pointer: Value; toOneObject: boolean };

/** A library type that we read from its own fields, with no need of Python and no walk to reach a late element. */
export interface Container {
  /** Matches the type's name under its typedefs. */
  name: RegExp;
  /** A smart pointer. */
  isPointer?: boolean;
  /** Throws `BrokenContainer` if the fields make no sense, and `GdbError` if this library lays them out otherwise. */
  read(value: Value): Promise<Contents>;
}

export class BrokenContainer extends GdbError {
  constructor(symptom: string) {
    super(`not constructed yet, or corrupt: ${symptom}`);
  }
}

/** More than any address space holds. */
const ABSURD_COUNT = 2n ** 47n;

export function checkedCount(count: bigint): number {
  if (count < 0n || count >= ABSURD_COUNT) {
    throw new BrokenContainer(`it claims ${countOf(BigInt.asIntN(64, count), 'element')}`);
  }
  return Number(count);
}

/** `count` elements side by side at `pointer`, once both ends have proved readable. */
export async function runAt(pointer: Value, count: bigint, as: 'string' | 'sequence'): Promise<Contents> {
  const elements = await indexedElements(pointer, checkedCount(count));
  if (!elements.layout) throw new GdbError(`${pointer.expression} is not available`);
  const { address, elementSize: unit } = elements.layout;
  const ends = count > 0n && unit > 0 ? [address, address + count * BigInt(unit) - 1n] : [];
  if ((await Promise.all(ends.map((end) => isReadable(pointer.frame, end)))).includes(false)) {
    throw new BrokenContainer(
      `it claims ${countOf(count, 'element')} at ${formatAddress(address)}, which cannot be read`,
    );
  }
  return { kind: 'elements', elements, text: as === 'string' ? { address, unit, length: elements.count } : undefined };
}
