import type { Frame } from '../../debugger/frame.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { decoratedVariables } from '../frame-filters/filters.ts';
import { languageOf } from '../languages/language-of.ts';
import { listLocals, type Local } from '../locals.ts';
import { callPython } from '../printers/python.ts';
import { describe, describeExpression, RAW } from './describe.ts';
import { itemRow } from './printed-rows.ts';
import { folder, formatOf, type Row, type Style } from './row.ts';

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
    local.depth === 0 ? visibleRow(frame, local, style) : shadowedRow(frame, local, style),
  );
  if (returned) rows.unshift(describeExpression('(returned)', frame, returned, style));
  return Promise.all(rows);
}

async function visibleRow(frame: Frame, { name, value, plainText: text }: Local, style: Style): Promise<Row> {
  if (!value) return describeExpression(name, frame, name, style);
  if (text === undefined || (style.choices.for(name) ?? formatOf(style)) !== 'natural')
    return describe(name, value, style);
  return { name, text, typeName: value.type.name, expression: name, address: value.address };
}

/** No expression names a hidden variable. Python can reach it; without Python there is only GDB's own listing. */
async function shadowedRow(frame: Frame, { name, depth, position }: Local, style: Style): Promise<Row> {
  const label = `${name} (shadowed${depth > 1 ? ` ${depth}` : ''})`;
  const expression = await unlessRefused(callPython(frame, 'shadowed_variable', [name, depth]));
  if (expression) return describeExpression(label, frame, expression, style);
  const { variables } = await frame.send('-stack-list-variables', ['--simple-values']);
  return { name: label, text: variables[position]?.value ?? '{…}', typeName: variables[position]?.type };
}
