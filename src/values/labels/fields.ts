import { architectureOf } from '../../memory/architecture.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { baseOf, listMembers, type Member } from '../members.ts';
import { isUniqueTypeName } from '../type.ts';
import type { Value } from '../value.ts';
import { declaredPlaces, type DeclaredPlace } from './declared-places.ts';

export interface Field extends DeclaredPlace {
  name: string;
  typeName?: string;
  /** This field in some struct of the type, where it can have parts of its own. */
  value?: Value;
}

/** A struct's fields and its bases', in memory order. None overlaps another: of a union's members, the longest stays. */
export function fieldsOf(struct: Value): Promise<Field[]> {
  const { frame, expression, type } = struct;
  return frame.remember(`fields ${isUniqueTypeName(type.rawName) ? type.rawName : expression}`, async () => {
    const inside = (await allFields(struct)).filter(
      ({ offset, length }) => offset >= 0 && offset + length <= type.size,
    );
    const kept: Field[] = [];
    for (const field of withBitFieldsJoined(inside).sort((a, b) => b.length - a.length)) {
      if (!kept.some((other) => shareBytes(field, other))) kept.push(field);
    }
    return kept.sort((a, b) => a.offset - b.offset);
  });
}

async function allFields(struct: Value): Promise<Field[]> {
  const [members = [], places] = await Promise.all([unlessRefused(listMembers(struct)), declaredPlaces(struct)]);
  const fieldsIn = async (member: Member): Promise<Field[]> => {
    if (member.role === 'anonymous') return (await Promise.all(member.members.map(fieldsIn))).flat();
    if (member.role === 'base') return inheritedFields(struct, member.typeName);
    const { name, typeName } = member;
    const place = places.get(name);
    if (place?.isBitField) return [{ name, typeName, ...place }];
    const value = await unlessRefused(struct.member(name, typeName));
    if (!value || value.type.isReference) return place ? [{ name, typeName, ...place }] : [];
    // A class may have a static instance of itself, which is no part of it.
    if (!place && value.type.resolvedName !== '' && value.type.resolvedName === struct.type.resolvedName) return [];
    const offset = offsetIn(struct, value) ?? place?.offset;
    return offset === undefined ? [] : [{ name, typeName, value, offset, length: value.type.size, isBitField: false }];
  };
  const fields = (await Promise.all(members.map(fieldsIn))).flat();
  return fields.some(({ offset }) => offset === 0) ? fields : [...(await virtualTablePointer(struct)), ...fields];
}

async function inheritedFields(struct: Value, typeName: string): Promise<Field[]> {
  const base = await unlessRefused(baseOf(struct, typeName));
  const start = base && offsetIn(struct, base);
  if (!base || start === undefined) return [];
  return (await allFields(base)).map((field) => ({ ...field, offset: start + field.offset }));
}

/** GDB lists no member for it. */
async function virtualTablePointer({ frame, expression }: Value): Promise<Field[]> {
  const definition = await unlessRefused(frame.console(`ptype/rMt (${expression})`));
  if (!/\bvirtual /.test(definition ?? '')) return [];
  return [{ name: 'vptr', offset: 0, length: (await architectureOf(frame)).pointerSize, isBitField: false }];
}

function offsetIn(whole: Value, part: Value): number | undefined {
  return whole.address === undefined || part.address === undefined ? undefined : Number(part.address - whole.address);
}

/** Bit fields that share a byte share a label. */
function withBitFieldsJoined(fields: Field[]): Field[] {
  const joined: Field[] = [];
  for (const field of fields) {
    const last = joined.at(-1);
    if (last?.isBitField && field.isBitField && field.offset >= last.offset && shareBytes(last, field)) {
      last.name += `, ${field.name}`;
      last.length = Math.max(last.length, field.offset + field.length - last.offset);
    } else joined.push({ ...field });
  }
  return joined;
}

function shareBytes(a: Field, b: Field): boolean {
  return a.offset < b.offset + b.length && b.offset < a.offset + a.length;
}
