import type { Frame } from '../../debugger/frame.ts';
import { countOf } from '../../format/numbers.ts';
import { hexDigits } from '../../format/words.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { isReadable } from '../../memory/read.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { detachedBytes } from '../detached.ts';
import { registerGroups } from '../registers.ts';
import { Value } from '../value.ts';
import { describe } from './describe.ts';
import { folder, formatOf, rowOrProblem, type Row, type Style } from './row.ts';

/** The general registers, then a row for each other group. */
export async function registerRows(frame: Frame, style: Style): Promise<Row[]> {
  const rowsOf = (names: string[], inner: Style): Promise<Row[]> =>
    Promise.all(names.map((name) => rowOrProblem(name, () => registerRow(frame, name, inner))));
  const groups = await registerGroups(frame);
  const others = [...groups]
    .filter(([group]) => group !== 'general')
    .map(([group, names]) =>
      folder(group, countOf(names.length, 'register'), style, (inner) => ({ named: () => rowsOf(names, inner) })),
    );
  return [...(await rowsOf(groups.get('general') ?? [], style)), ...others];
}

async function registerRow(frame: Frame, name: string, style: Style): Promise<Row> {
  const value = await Value.of(frame, `$${name}`);
  if (value.type.kind === 'integer') {
    const [row, bits] = await Promise.all([
      describe(name, value, formatOf(style) === 'natural' ? { ...style, pinned: 'hex' } : style),
      unlessRefused(value.bits()),
    ]);
    return bits && (await isReadable(frame, bits)) ? { ...row, address: bits } : row;
  }
  const row = await describe(name, value, style);
  if (value.type.kind !== 'struct') return row;
  // A vector register is a union of its lanes, and no one of them is its value.
  const [bytes, { byteOrder }] = await Promise.all([detachedBytes(value), architectureOf(frame)]);
  return { ...row, text: `0x${hexDigits(bytes, byteOrder)}` };
}
