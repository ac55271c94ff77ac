import type { Frame } from '../../debugger/frame.ts';
import { Value } from '../value.ts';
import { describe } from './describe.ts';
import { rowOrProblem, type Row } from './row.ts';

/** A frame's arguments, then its locals. */
export async function localRows(frame: Frame): Promise<Row[]> {
  const { variables } = await frame.send('-stack-list-variables', ['--no-values']);
  const ordered = [...variables.filter(({ arg }) => arg), ...variables.filter(({ arg }) => !arg)];
  const names = new Set(ordered.map(({ name }) => name));
  return Promise.all(
    [...names].map((name) => rowOrProblem(name, async () => describe(name, await Value.of(frame, name)))),
  );
}
