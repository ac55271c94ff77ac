import { isContiguous } from '../../memory/layout.ts';
import { GdbError } from '../../mi/errors.ts';
import type { Elements } from '../elements.ts';
import { scalarTexts } from '../scalar-pages.ts';
import { previewText } from '../text.ts';
import type { Value } from '../value.ts';
import type { View } from '../view.ts';
import { briefText, briefTextOrProblem, elementsText } from './preview.ts';
import {
  formatOf,
  problemText,
  rowOrProblem,
  type Children,
  type Describe,
  type Face,
  type Row,
  type Style,
} from './row.ts';

export async function elementsFace(
  describe: Describe,
  value: Value,
  { elements, text, reach, isDressed }: Extract<View, { kind: 'elements' }>,
  style: Style,
): Promise<Face> {
  const { count, layout } = elements;
  const length = `[${reach?.note ?? count}]`;
  const preview = async (): Promise<string> => {
    // A number format turns a character array back into numbers, but a string stays a string.
    if (text && (!text.isBuffer || formatOf(style) === 'natural')) {
      return (await previewText(value.frame, text)).replace(`[${count}]`, length);
    }
    if (!layout && !isDressed && count > 0) return `${length} ${await briefText(value, style)}`;
    return `${length} ${await elementsText(elements, style)}`;
  };
  return {
    text: await preview(),
    address: layout && count > 0 && isContiguous(layout) ? layout.address : value.address,
    children: count > 0 ? elementChildren(describe, elements, style) : undefined,
  };
}

export function elementChildren(describe: Describe, elements: Elements, style: Style): Children {
  const page = async (start: number, count: number): Promise<Row[]> => {
    try {
      const [values, texts] = await Promise.all([
        elements.values(start, count),
        scalarTexts(elements, [start, count], formatOf(style), style),
      ]);
      return await Promise.all(
        values.map((value, offset) => toRow(elements.nameOf(start + offset), value, texts[offset])),
      );
    } catch (error) {
      // A list can turn out to be corrupt far from its start.
      if (!(error instanceof GdbError)) throw error;
      return [{ name: elements.nameOf(start), text: problemText(error.message) }];
    }
  };

  const toRow = async (name: string, value: Value, text: string | undefined): Promise<Row> => {
    const { expression, type, address } = value;
    if (elements.isMap) return rowOrProblem(name, () => entryRow(describe, value, style));
    if (text === undefined || style.choices.for(expression)) return describe(name, value, style, { asBase: true });
    return { name, text, typeName: type.name, expression, address };
  };

  return { indexed: { count: elements.count, page } };
}

async function entryRow(describe: Describe, pair: Value, style: Style): Promise<Row> {
  const [key, mapped] = await Promise.all([pair.member('first'), pair.member('second')]);
  return describe(`[${await briefTextOrProblem(key, style)}]`, mapped, style);
}
