import { toUnsigned } from '../format/words.ts';
import { architectureOf } from '../memory/architecture.ts';
import { blockReader } from '../memory/block-reader.ts';
import { readLayout } from '../memory/layout.ts';
import type { NumberFormat } from '../protocol/formats.ts';
import type { Elements } from './elements.ts';
import { scalarFormatter } from './scalars.ts';
import type { Value } from './value.ts';
import { printerView, type ViewOptions } from './view.ts';

/**
 * The texts of a run of plain numbers, straight from memory. It stops short at an unreadable element, and is empty
 * for elements that are anything else: the caller takes those one at a time.
 */
export async function scalarTexts(
  elements: Elements,
  [start, count]: [start: number, count: number],
  format: NumberFormat,
  options: ViewOptions,
): Promise<string[]> {
  const [first] = count > 0 ? await elements.values(start, 1) : [];
  const toText = first && scalarFormatter(first.type, format);
  if (!toText) return [];

  const { size } = first.type;
  const [bytes, { byteOrder }, hasPrinter] = await Promise.all([
    readElements(elements, first, start, count),
    architectureOf(first.frame),
    printerView(first, false, options).then(Boolean, () => true),
  ]);
  if (hasPrinter) return [];
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, index) =>
    toText(toUnsigned(bytes.subarray(index * size, (index + 1) * size), byteOrder)),
  );
}

async function readElements(elements: Elements, { frame, type }: Value, start: number, count: number): Promise<Buffer> {
  if (elements.layout) return readLayout(frame, elements.layout, start * type.size, count * type.size);
  if (elements.unpack) return elements.unpack(start, count);
  const read = blockReader(frame);
  const values = await elements.values(start, count);
  const pieces = await Promise.all(
    values.map(async ({ address }) => (address ? read(address, type.size) : Buffer.alloc(0))),
  );
  const firstShort = pieces.findIndex(({ length }) => length < type.size);
  return Buffer.concat(firstShort < 0 ? pieces : pieces.slice(0, firstShort));
}
