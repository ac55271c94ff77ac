// The text of a closed row. It is always short, and ends in an ellipsis wherever it leaves something out.
import { GdbError, unlessRefused } from '../../mi/errors.ts';
import type { NumberFormat } from '../../protocol/formats.ts';
import { contentsOf } from '../containers/contents.ts';
import type { Elements } from '../elements.ts';
import { callPython, hasPython } from '../printers/python.ts';
import { scalarTexts } from '../scalar-pages.ts';
import { isIntegral, scalarFormatter } from '../scalars.ts';
import { previewText } from '../text.ts';
import { isTypedef } from '../type.ts';
import type { Value } from '../value.ts';
import { formatOf, problemText, type Style } from './row.ts';

const LONGEST = 120;
const SCALARS_SHOWN = 12;
const OTHERS_SHOWN = 4;
/** GDB would fetch all of a struct to print any of it. */
const LARGEST_STRUCT = 64 * 1024;
const BRIEF = [
  'print pretty off',
  'print array off',
  'print max-depth 1',
  'print elements 30',
  'print repeats 0',
  'print null-stop on',
];

/** GDB's `/d` is left out: it shows a large unsigned number as negative. */
export const OUTPUT_FORMATS: Partial<Record<NumberFormat, string>> = {
  hex: '/x',
  binary: '/t',
  octal: '/o',
  character: '/c',
};

export function shortened(text: string): string {
  const line = text.replace(/\s*\n\s*/g, ' ');
  return line.length > LONGEST ? `${Array.from(line).slice(0, LONGEST).join('')}…` : line;
}

export async function scalarText(value: Value, format: NumberFormat): Promise<string> {
  const toText = format !== 'natural' && isIntegral(value.type) && scalarFormatter(value.type, format);
  if (toText) return toText(BigInt.asUintN(value.type.size * 8, await value.bits()));
  // A value with a printer does not come here, unless the user asked to see past it.
  const text = await value.frame.console(value.printCommand([], '/r'));
  return value.type.kind === 'pointer' ? text.replace(/^\(.*?\) (?=0x)/, '') : text;
}

/** Any value on one line, as GDB prints it. Printers run inside, so it is held to their time limit. */
export async function briefText(value: Value, style: Style): Promise<string> {
  const { frame, type } = value;
  if (type.size > LARGEST_STRUCT) return '{…}';
  if (type.kind === 'pointer' || (isIntegral(type) && !isTypedef(type)))
    return shortened(await scalarText(value, formatOf(style)));
  const contents = await contentsOf(value);
  if (contents && contents.kind !== 'pointer' && contents.text) return previewText(frame, contents.text);
  const command = value.printCommand(BRIEF, OUTPUT_FORMATS[formatOf(style)]);
  const text = (await hasPython(frame))
    ? await callPython(frame, 'run_command', [command, type.name], style.readOnly)
    : await frame.console(command);
  // The pointer to a virtual table says nothing that the type does not.
  return shortened(text.replace(/_vptr[.$]\S+ = 0x[\da-f]+( <vtable for [^=]*\+\d+>)?(, )?/, ''));
}

export async function briefTextOrProblem(value: Value, style: Style): Promise<string> {
  return briefText(value, style).catch((error: unknown) => {
    if (error instanceof GdbError) return problemText(error.message);
    throw error;
  });
}

/** The first few, as in `{1, 2, 3, …}`. */
export async function elementsText(elements: Elements, style: Style): Promise<string> {
  const { count, isMap } = elements;
  let texts = await scalarTexts(elements, [0, Math.min(count, SCALARS_SHOWN)], formatOf(style), style);
  if (texts.length === 0 && count > 0) {
    const values = await elements.values(0, Math.min(count, OTHERS_SHOWN));
    const found = await Promise.all(values.map((value) => unlessRefused((isMap ? pairText : briefText)(value, style))));
    texts = found.map((text) => text ?? '?');
  }
  while (texts.length > 1 && texts.join(', ').length > LONGEST) texts.pop();
  return `{${[...texts, ...(texts.length < count ? ['…'] : [])].join(', ')}}`;
}

async function pairText(pair: Value, style: Style): Promise<string> {
  const halves = await Promise.all(['first', 'second'].map(async (name) => briefText(await pair.member(name), style)));
  return `[${halves.join('] = ')}`;
}
