import { baseOf, listMembers, type Member } from '../members.ts';
import type { Value } from '../value.ts';
import { folder, rowOrProblem, type Describe, type Row, type Style } from './row.ts';

export async function memberRows(describe: Describe, parent: Value, style: Style, members?: Member[]): Promise<Row[]> {
  const toRow = async (member: Member): Promise<Row> => {
    const { typeName } = member;
    if (member.role === 'base') {
      return rowOrProblem(typeName, async () =>
        describe(typeName, await baseOf(parent, typeName), style, { asBase: true }),
      );
    }
    if (member.role === 'anonymous') {
      return folder(`<anonymous ${typeName.replace(' {...}', '')}>`, '{…}', style, (inner) => ({
        named: () => memberRows(describe, parent, inner, member.members),
      }));
    }
    const name = parent.language.name === 'rust' ? member.name.replace(/^__(?=\d)/, '') : member.name;
    return rowOrProblem(name, async () => describe(name, await parent.member(member.name, typeName), style));
  };
  return Promise.all((members ?? (await listMembers(parent))).map(toRow));
}
