import { formatAddress } from '../../format/numbers.ts';
import { isReadable } from '../../memory/read.ts';
import { containerFor } from '../containers/contents.ts';
import { indexedElements } from '../elements.ts';
import { pointerReach } from '../reach.ts';
import { previewText, textAt } from '../text.ts';
import type { Value } from '../value.ts';
import type { View } from '../view.ts';
import { elementChildren } from './element-rows.ts';
import { scalarText } from './preview.ts';
import { folder, problemText, type Children, type Describe, type Face, type Row, type Style } from './row.ts';

/** A pointer opens to all the elements that fit in what it points into, and says where that count came from. */
export async function pointerFace(
  describe: Describe,
  { pointer, toOneObject }: Extract<View, { kind: 'pointer' }>,
  style: Style,
): Promise<Face> {
  const address = await pointer.bits();
  const face = (notes: (string | undefined)[], children?: Children): Face => {
    return { text: [formatAddress(address), ...notes].filter(Boolean).join(' '), address, children };
  };
  if (address === 0n) return face([]);
  const declared = await pointer.target();
  if (!declared || declared.type.kind === 'function') return { text: await scalarText(pointer, 'natural'), address };
  if (!(await isReadable(pointer.frame, address))) return face([problemText('cannot access memory')]);

  const target = await declared.mostDerived();
  const isOne = toOneObject || target !== declared || pointer.language.name === 'fortran';
  const reach = isOne ? undefined : await pointerReach(target);
  const text = await textAt(target, reach?.count);
  const preview = text && (await previewText(pointer.frame, text));
  const count = reach?.count ?? text?.length ?? 1;
  const elements = await indexedElements(pointer, count);
  if (count > 1 && !reach?.mayBeOne) {
    return face([preview, reach && `[${reach.note}]`], elementChildren(describe, elements, style));
  }

  const others =
    reach && count > 1
      ? [folder(`[${reach.note}]`, '{…}', style, (inner) => elementChildren(describe, elements, inner))]
      : [];
  const targetRow = (): Promise<Row> => describe(target.expression, target, style, { asBase: true });
  // Pointers can form a cycle, so what is beyond the first is left until it is opened.
  if (target.type.kind === 'pointer' || containerFor(target)?.isPointer) {
    return face([], { named: async () => [await targetRow()] });
  }
  const row = await targetRow();
  const notes = [
    target === declared ? undefined : target.type.name,
    preview ?? row.text,
    reach?.freed ? '[freed]' : undefined,
  ];
  return face(notes, throughTo(row, target, others));
}

/** A pointer to one struct or container opens straight to its insides. Anything else is one row, `*pointer`. */
function throughTo(row: Row, target: Value, others: Row[]): Children {
  const inner = target.type.kind === 'struct' || target.type.kind === 'array' ? row.children : undefined;
  if (!inner) return { named: () => Promise.resolve([row, ...others]) };
  return { ...inner, named: async () => [...((await inner.named?.()) ?? []), ...others] };
}
