import { unlessRefused } from '../../mi/errors.ts';
import { operand } from '../languages/language.ts';
import { listMembers, type Member } from '../members.ts';
import type { Type } from '../type.ts';
import { Value } from '../value.ts';
import type { Finding, Place } from './finder.ts';

/** A field, or with no name a base class. */
interface Part {
  name: string | undefined;
  value: Value;
}

/** Whether the value's own bytes include the address. A reference's do not: it only names another's. */
export function owns({ address: start, type }: Value, address: bigint): boolean {
  return start !== undefined && !type.isReference && start <= address && address < start + BigInt(type.size);
}

/**
 * The members of a variable that hold the address, outermost first. It stops at what the pointer's type says is there:
 * a pointer to a struct means the struct or its array, and not its first member.
 */
export async function membersAt(
  place: Place,
  variable: Value,
  name: string,
  source: Finding['source'],
  label: (path: string) => string = (path) => path,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  let [value, path] = [variable, name];
  while (!isPointee(value, place)) {
    if (value.type.kind === 'array') {
      const element = await elementAt(value, place.address);
      if (!element) break;
      [value, path] = [element.value, value.language.element(path, element.index)];
      continue;
    }
    const part = value.type.kind === 'struct' ? await partAt(value, place) : undefined;
    if (part?.value.address === undefined) break;
    if (part.name) path = value.language.member(path, part.name);
    value = part.value;
    if (!part.name && !isPointee(value, place)) continue;

    const subject = part.name ? path : `the ${value.type.name} part of ${path}`;
    const [start, end] = [part.value.address, endOf(value)];
    const evidence = `It is inside ${subject}, whose type is ${value.type.name}.`;
    findings.push({ source, start, end, exact: true, label: label(subject), evidence, isMember: true });
  }
  return findings;
}

function isPointee({ address, type }: Value, { address: target, pointee }: Place): boolean {
  return address === target && type.size === pointee?.size && type.resolvedName === pointee.resolvedName;
}

function hasParts({ kind, size }: Type): boolean {
  return size > 0 && (kind === 'struct' || kind === 'array');
}

async function elementAt(array: Value, address: bigint): Promise<{ index: number; value: Value } | undefined> {
  const first = await unlessRefused(array.element(0));
  if (first?.address === undefined || !hasParts(first.type)) return undefined;
  const index = Number((address - first.address) / BigInt(first.type.size));
  const value = index === 0 ? first : await unlessRefused(array.element(index));
  return value && owns(value, address) ? { index, value } : undefined;
}

/** Of a union's members, the one that the pointer's type names, or else the longest. */
async function partAt(struct: Value, place: Place): Promise<Part | undefined> {
  const { address, pointee } = place;
  const parts = await struct.frame.remember(`parts ${struct.expression}`, async () =>
    partsOf(struct, (await unlessRefused(listMembers(struct))) ?? []),
  );
  const fits = ({ value }: Part): boolean => endOf(value) - address >= (pointee?.size ?? 0);
  const candidates = parts.filter((part) => owns(part.value, address) && fits(part));
  const [longest] = candidates.sort((a, b) => Number(endOf(b.value) - endOf(a.value)));
  return candidates.find(({ value }) => value.type.kind === 'struct' && isPointee(value, place)) ?? longest;
}

async function partsOf(struct: Value, members: Member[]): Promise<Part[]> {
  const parts = await Promise.all(
    members.map(async (member): Promise<Part[]> => {
      if (member.role === 'anonymous') return partsOf(struct, member.members);
      const name = member.role === 'field' ? member.name : undefined;
      const value = await unlessRefused(
        name === undefined
          ? Value.of(struct.frame, `*(${member.typeName} *)&${operand(struct.expression)}`)
          : struct.member(name, member.typeName),
      );
      return value && !isItself(struct, value) ? [{ name, value }] : [];
    }),
  );
  return parts.flat();
}

/** A class may have a static instance of itself, which is no part of it. */
function isItself(struct: Value, { type }: Value): boolean {
  return type.resolvedName !== '' && type.resolvedName === struct.type.resolvedName;
}

function endOf({ address = 0n, type }: Value): bigint {
  return address + BigInt(type.size);
}
