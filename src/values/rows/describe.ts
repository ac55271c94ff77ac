import { operand } from '../languages/language.ts';
import { Value } from '../value.ts';
import { listElementTexts, listMembers, type Member } from '../variable-objects.ts';
import { rowOrProblem, type Children, type Row } from './row.ts';

const PREVIEW_SETTINGS = ['print pretty off', 'print max-depth 1'];
const LARGEST_PREVIEWED = 64 * 1024;

export async function describe(name: string, value: Value): Promise<Row> {
  const { type, expression } = value;
  const row = { name, typeName: type.name, expression, address: value.address };
  const text = type.size > LARGEST_PREVIEWED ? '{...}' : await value.print(PREVIEW_SETTINGS);
  switch (type.kind) {
    case 'struct':
      return { ...row, text, children: { named: () => memberRows(value) } };
    case 'array':
      return { ...row, text, children: type.count ? elements(value, type.count) : undefined };
    case 'pointer': {
      const [address, target] = await Promise.all([value.bits(), value.target()]);
      const opens = address !== 0n && target && target.type.kind !== 'function';
      const children = opens ? { named: () => targetRows(target) } : undefined;
      return { ...row, text: text.replace(/^\(.*?\) (?=0x)/, ''), address, children };
    }
    default:
      return { ...row, text };
  }
}

async function targetRows(target: Value): Promise<Row[]> {
  if (target.type.kind === 'struct') return memberRows(target);
  return [await rowOrProblem(target.expression, () => describe(target.expression, target))];
}

async function memberRows(parent: Value, members?: Member[]): Promise<Row[]> {
  return Promise.all((members ?? (await listMembers(parent))).map((member) => memberRow(parent, member)));
}

async function memberRow(parent: Value, member: Member): Promise<Row> {
  const { typeName } = member;
  if (member.role === 'anonymous') {
    const children = { named: () => memberRows(parent, member.members) };
    return { name: `<anonymous ${typeName.replace(' {...}', '')}>`, text: '{...}', typeName, children };
  }
  if (member.role === 'field') {
    return rowOrProblem(member.name, async () => describe(member.name, await parent.member(member.name, typeName)));
  }
  const base = `('${typeName}')${operand(parent.expression)}`;
  return rowOrProblem(typeName, async () => describe(typeName, await Value.of(parent.frame, base)));
}

function elements(array: Value, count: number): Children {
  const page = async (start: number, length: number): Promise<Row[]> => {
    const first = await array.element(start);
    const { type, address } = first;
    const isPlain = address !== undefined && !['struct', 'array', 'pointer'].includes(type.kind);
    const texts = isPlain ? await listElementTexts(array.frame, `${first.expression}@${length}`) : [];
    return Promise.all(
      Array.from({ length }, async (_, offset) => {
        const name = `[${start + offset}]`;
        const expression = array.language.element(array.expression, start + offset);
        const at = address === undefined ? undefined : address + BigInt(offset * type.size);
        const text = texts[offset];
        if (text) return { name, text, typeName: type.name, expression, address: at };
        return rowOrProblem(name, () => describe(name, new Value(array.frame, array.language, expression, type, at)));
      }),
    );
  };
  return { indexed: { count, page } };
}
