import type { Frame } from '../../debugger/frame.ts';
import { unlessRefused } from '../../mi/gdb.ts';
import { decoratedVariables } from '../frame-filters/filters.ts';
import { languageOf } from '../languages/language-of.ts';
import { callPython } from '../printers/python.ts';
import { describe, describeExpression, RAW } from './describe.ts';
import { itemRow } from './printed-rows.ts';
import { folder, type Row, type Style } from './row.ts';

interface Local {
  name: string;
  isArgument: boolean;
  /** How many inner variables of the same name hide it. */
  depth: number;
  /** In GDB's list, which runs from the innermost block out. */
  position: number;
}

export async function listLocals(frame: Frame): Promise<Local[]> {
  const { variables } = await frame.send('-stack-list-variables', ['--no-values']);
  const depths = new Map<string, number>();
  return variables.map(({ name, arg }, position) => {
    const depth = depths.get(name) ?? 0;
    depths.set(name, depth + 1);
    return { name, isArgument: arg !== undefined, depth, position };
  });
}

/** The variables that a frame's decorator gives it, with its own under one more row; otherwise just its own. */
export async function localRows(frame: Frame, style: Style, returned?: string): Promise<Row[]> {
  const items = await decoratedVariables(frame);
  if (!items) return ownRows(frame, style, returned);
  const rows = items.map((item) => {
    const hint = 'text' in item && item.isString ? 'string' : null;
    return itemRow(frame, item.name, item, hint, (value) => describe(item.name, value, style));
  });
  const own = folder(RAW, '{…}', style, (inner) => ({ named: () => ownRows(frame, inner, returned) }));
  return [...(await Promise.all(rows)), own];
}

/** A frame's arguments, then its locals. `returned` is the expression of a value that a step out has just returned. */
async function ownRows(frame: Frame, style: Style, returned?: string): Promise<Row[]> {
  const [all, language] = await Promise.all([listLocals(frame), languageOf(frame)]);
  const own = all.filter(({ name }) => !language.isArtificial(name));
  const locals = own.filter(({ isArgument }) => !isArgument);
  // Each `let` opens a block, so GDB's order is the reverse of the source's.
  if (language.name === 'rust') locals.reverse();
  const rows = [...own.filter(({ isArgument }) => isArgument), ...locals].map((local) =>
    local.depth === 0 ? describeExpression(local.name, frame, local.name, style) : shadowedRow(frame, local, style),
  );
  return Promise.all(returned ? [describeExpression('(returned)', frame, returned, style), ...rows] : rows);
}

/** No expression names a hidden variable. Python can reach it; without Python there is only GDB's own listing. */
async function shadowedRow(frame: Frame, { name, depth, position }: Local, style: Style): Promise<Row> {
  const label = `${name} (shadowed${depth > 1 ? ` ${depth}` : ''})`;
  const expression = await unlessRefused(callPython(frame, 'shadowed_variable', [name, depth]));
  if (expression) return describeExpression(label, frame, expression, style);
  const { variables } = await frame.send('-stack-list-variables', ['--simple-values']);
  return { name: label, text: variables[position]?.value ?? '{…}', typeName: variables[position]?.type };
}
