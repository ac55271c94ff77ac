import { architectureOf } from '../memory/architecture.ts';
import { objectsAt } from './extent/evidence.ts';
import type { Finding } from './extent/finder.ts';
import { listMembers } from './members.ts';
import type { Value } from './value.ts';

/** How many elements fit from an address to the end of the object that holds it. */
export interface Reach {
  count: number;
  /** The count and where it came from, as in "up to 74 in heap block". */
  note: string;
  /** There is room for more than one, but no sign that there are more. */
  mayBeOne: boolean;
  freed: boolean;
}

export async function pointerReach(first: Value): Promise<Reach | undefined> {
  const { frame, address, type } = first;
  if (!address || type.size === 0 || type.kind === 'function') return undefined;
  const size = BigInt(type.size);
  const isJustTheElement = ({ isMember, label, start, end }: Finding): boolean =>
    isMember === true && label.endsWith(']') && end - start === size;
  const findings = await objectsAt(frame, address, type);
  const owner = findings.findLast((each) => each.end >= address + size && !isJustTheElement(each));
  return owner && toReach(owner, address, size, type.kind === 'struct' && (await mayBeOneStruct(first, owner)));
}

/** For `int items[]` at the end of a struct, whose type says nothing. */
export async function flexibleReach(array: Value): Promise<Reach | undefined> {
  const { frame, address } = array;
  if (!address) return undefined;
  // The byte before belongs to the struct, even where the array is empty and ends the block.
  const [first, [owner]] = await Promise.all([array.element(0), objectsAt(frame, address - 1n, undefined)]);
  return owner && first.type.size > 0 ? toReach(owner, address, BigInt(first.type.size), false) : undefined;
}

function toReach(
  { end, exact, label, freed = false }: Finding,
  address: bigint,
  size: bigint,
  mayBeOne: boolean,
): Reach {
  const count = Number((end - address) / size);
  const place = freed && !label.includes('freed') ? `freed ${label}` : label;
  return { count, note: `${exact ? '' : 'up to '}${count} in ${place}`, mayBeOne, freed };
}

async function mayBeOneStruct(first: Value, { source, exact, start, end }: Finding): Promise<boolean> {
  const { frame, address = start, type } = first;
  if ((address - start) % BigInt(type.size) !== 0n) return true;
  const smallestBlock = 3 * (await architectureOf(frame)).pointerSize;
  if (source === 'heap' && !exact && end - start <= smallestBlock) return true;
  if (end - address < 2 * type.size) return true;
  // What follows a struct with a flexible array member is that member.
  const last = (await frame.rememberInFunction(`members ${type.rawName}`, () => listMembers(first))).at(-1);
  return last !== undefined && /\[0?\]$/.test(last.typeName);
}
