import type { Frame } from '../../debugger/frame.ts';
import { Value } from '../value.ts';
import { describe } from './describe.ts';
import { rowOrProblem, type Row } from './row.ts';

export async function registerRows(frame: Frame): Promise<Row[]> {
  const names = (await frame.console('info registers')).match(/^\w+/gm) ?? [];
  return Promise.all(names.map((name) => rowOrProblem(name, () => registerRow(frame, name))));
}

async function registerRow(frame: Frame, name: string): Promise<Row> {
  const value = await Value.of(frame, `$${name}`);
  const row = await describe(name, value);
  return value.type.kind === 'integer' ? { ...row, text: await value.print([], '/x') } : row;
}
