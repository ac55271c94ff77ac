import { toUnsigned } from '../format/words.ts';
import { architectureOf } from '../memory/architecture.ts';
import { readLayout } from '../memory/layout.ts';
import type { NumberFormat } from '../protocol/formats.ts';
import type { Elements } from './elements.ts';
import { scalarFormatter } from './scalars.ts';
import { printerView, type ViewOptions } from './view.ts';

/**
 * The texts of a run of plain numbers, from one read. It stops short at an unreadable element, and is empty for
 * elements that are anything else: the caller takes those one at a time.
 */
export async function scalarTexts(
  elements: Elements,
  [start, count]: [start: number, count: number],
  format: NumberFormat,
  options: ViewOptions,
): Promise<string[]> {
  const { layout } = elements;
  const [first] = layout && count > 0 ? await elements.values(start, 1) : [];
  const toText = first && scalarFormatter(first.type, format);
  if (!layout || !toText) return [];

  const size = layout.elementSize;
  const [bytes, { byteOrder }, hasPrinter] = await Promise.all([
    readLayout(first.frame, layout, start * size, count * size),
    architectureOf(first.frame),
    printerView(first, false, options).then(Boolean, () => true),
  ]);
  if (hasPrinter) return [];
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, index) =>
    toText(toUnsigned(bytes.subarray(index * size, (index + 1) * size), byteOrder)),
  );
}
