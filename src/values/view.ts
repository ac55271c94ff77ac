import { GdbError } from '../mi/errors.ts';
import type { Contents } from './containers/container.ts';
import { containerFor, contentsOf } from './containers/contents.ts';
import { indexedElements, type Elements } from './elements.ts';
import { fortranElements } from './fortran-elements.ts';
import { callPython, hasPython, type Printed } from './printers/python.ts';
import { flexibleReach, type Reach } from './reach.ts';
import { isText, PREVIEW_LENGTH, type Text } from './text.ts';
import { isTypedef, type Type } from './type.ts';
import type { Value } from './value.ts';

/** What a value is to the user. Rows and Copy Value both go by this. */
export type View = (
  | Contents
  | { kind: 'scalar' }
  | { kind: 'struct' }
  | { kind: 'printed'; printed: Printed }
  | { kind: 'broken'; problem: string }
) & {
  /** A printer or a container stands between the user and the value's own fields. */
  isDressed?: boolean;
  /** Where the count of a flexible array member came from. */
  reach?: Reach;
};

export interface ViewOptions {
  /** No printer may call into the program or store to it. */
  readOnly?: boolean;
  /** How much of a printer's own text is wanted. */
  textLimit?: number;
}

/** A user's printer comes first, then our own reading of a container, then the library's printer, then the fields. */
export async function viewOf(value: Value, options: ViewOptions): Promise<View> {
  try {
    const isContainer = containerFor(value) !== undefined;
    const dressed =
      (await printerView(value, isContainer, options)) ??
      (await contentsOf(value)) ??
      (isContainer ? await printerView(value, false, options) : undefined);
    if (dressed) return { ...(await withText(dressed)), isDressed: true };
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    return { kind: 'broken', problem: error.message, isDressed: true };
  }
  return rawView(value);
}

export async function rawView(value: Value): Promise<View> {
  const { kind, count, bounds } = value.type;
  if (kind === 'struct') return { kind: 'struct' };
  if (kind === 'pointer') return { kind: 'pointer', pointer: value, toOneObject: value.expression === 'this' };
  if (kind !== 'array') return { kind: 'scalar' };
  if (value.language.name === 'fortran') {
    return bounds ? { kind: 'elements', elements: await fortranElements(value) } : { kind: 'scalar' };
  }
  const reach = count || value.language.name !== 'c' ? undefined : await flexibleReach(value);
  return withText({ kind: 'elements', elements: await indexedElements(value, reach?.count ?? count ?? 0), reach });
}

/** Whether a printer could take a value of this type. Those for the language's own scalars are left to GDB's `output`. */
function mayHavePrinter(type: Type): boolean {
  return type.kind === 'struct' || type.kind === 'enum' || (type.kind !== 'void' && isTypedef(type));
}

export async function printerView(value: Value, skipStock: boolean, options: ViewOptions): Promise<View | undefined> {
  const { frame, expression, type } = value;
  if (!mayHavePrinter(type) || !(await hasPython(frame))) return undefined;
  const { readOnly, textLimit = 2 * PREVIEW_LENGTH } = options;
  const printed = await callPython(frame, 'run_printer', [expression, type.name, skipStock, textLimit], readOnly);
  return printed ? { kind: 'printed', printed } : undefined;
}

async function withText(view: View): Promise<View> {
  return view.kind === 'elements' && !view.text ? { ...view, text: await bufferText(view.elements) } : view;
}

/** An array of characters is text. One of bytes is text only if it looks it. */
async function bufferText(elements: Elements): Promise<Text | undefined> {
  const { layout, count } = elements;
  const [first] = layout && count > 0 ? await elements.values(0, 1) : [];
  if (!layout || first?.type.kind !== 'character') return undefined;
  const text = { address: layout.address, length: count, unit: layout.elementSize, isBuffer: true };
  return (await isText(first, text)) ? text : undefined;
}
