import type { Frame } from '../../debugger/frame.ts';
import { GdbError } from '../../mi/errors.ts';
import { previewText } from '../text.ts';
import { Value } from '../value.ts';
import { rawView, viewOf, type View } from '../view.ts';
import { elementsFace } from './element-rows.ts';
import { memberRows } from './member-rows.ts';
import { pointerFace } from './pointer-rows.ts';
import { briefTextOrProblem, scalarText } from './preview.ts';
import { printedFace } from './printed-rows.ts';
import {
  formatOf,
  problemText,
  restyled,
  rowOrProblem,
  type Describe,
  type Face,
  type Row,
  type Style,
} from './row.ts';

export const RAW = '[raw]';

/** The row of any value. What is wrong with the value shows in its text, and spoils no other row. */
export const describe: Describe = async (name, declared, inherited, options = {}) => {
  const { expression, type } = declared;
  const style = { ...inherited, pinned: inherited.choices.for(expression) ?? inherited.pinned };
  const again: Row['again'] = async (requested) =>
    describe(name, await declared.again(), restyled(inherited, requested), options);
  const row = { name, typeName: type.name, expression, address: declared.address, again };
  try {
    // Only what is reached through a pointer or a reference can be more than its declared type.
    const mayBeDerived = !options.asBase && (type.isReference === true || expression.startsWith('*'));
    const value = mayBeDerived ? await declared.mostDerived() : declared;
    const view = await (options.raw ? rawView(value) : viewOf(value, style));
    const face = await faceOf(value, view, style);
    return { ...row, typeName: value.type.name, ...(view.isDressed ? withRawView(face, value, style) : face) };
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    return { ...row, text: problemText(error.message) };
  }
};

export function describeExpression(name: string, frame: Frame, expression: string, style: Style): Promise<Row> {
  return rowOrProblem(name, async () => describe(name, await Value.of(frame, expression), style));
}

async function faceOf(value: Value, view: View, style: Style): Promise<Face> {
  switch (view.kind) {
    case 'scalar':
      return { text: await scalarText(value, formatOf(style)) };
    case 'struct':
      return {
        text: await briefTextOrProblem(value, style),
        children: { named: () => memberRows(describe, value, style) },
      };
    case 'elements':
      return elementsFace(describe, value, view, style);
    case 'text':
      return { text: await previewText(value.frame, view.text), address: view.text.address };
    case 'pointer':
      return pointerFace(describe, view, style);
    case 'printed':
      return printedFace(describe, value, view.printed, style);
    case 'broken':
      return { text: problemText(view.problem) };
  }
}

/** Adds the value's own fields, under one more row. */
function withRawView(face: Face, value: Value, style: Style): Face {
  if (value.language.name === 'fortran' && value.type.kind !== 'struct') return face;
  const rawRow = async (): Promise<Row> => {
    const row = await describe(RAW, value, style, { raw: true, asBase: true });
    return value.type.kind === 'struct' ? { ...row, text: '{…}' } : row;
  };
  const named = async (): Promise<Row[]> => (await Promise.all([face.children?.named?.() ?? [], rawRow()])).flat();
  return { ...face, children: { ...face.children, named } };
}
