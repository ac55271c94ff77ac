import { decodeText } from '../../format/text.ts';
import { byteLength, isContiguous } from '../../memory/layout.ts';
import { lazyText } from '../printers/items.ts';
import { pointerReach } from '../reach.ts';
import { readText, textAt, withoutPadding, type Text } from '../text.ts';
import { Value } from '../value.ts';
import { viewOf, type View } from '../view.ts';
import { assertSmall, WHOLE } from './limit.ts';

/** A string's characters with no quotes or escapes, but for bytes that are no characters. */
export async function plainText(value: Value): Promise<string> {
  const { frame, expression } = value;
  const view = await viewOf(value, { ...WHOLE, readOnly: true });
  if (view.kind === 'broken') throw new Error(`${expression}: ${view.problem}.`);
  const summary = view.kind === 'printed' ? view.printed.summary : undefined;
  if (summary && 'text' in summary) {
    assertSmall(expression, summary.length);
    return summary.text;
  }
  if (summary && 'expression' in summary) return plainText(await Value.of(frame, summary.expression));

  const text = summary ? await lazyText(frame, summary) : ((await textOf(view)) ?? bytesAsText(view));
  if (text) {
    assertSmall(expression, text.length * text.unit);
    const [bytes, encoding] = await readText(frame, text);
    return decodeText(text.isBuffer ? withoutPadding(bytes, text.unit) : bytes, encoding);
  }
  const target = view.kind === 'pointer' ? await view.pointer.target() : undefined;
  if (target?.address && target.type.kind === 'struct') return plainText(target);
  throw new Error(`${expression} is not text: its type is ${value.type.name}.`);
}

export async function textOf(view: View): Promise<Text | undefined> {
  if (view.kind === 'elements' || view.kind === 'text') return view.text;
  const first = view.kind === 'pointer' ? await view.pointer.target() : undefined;
  return first?.type.kind === 'character' ? textAt(first, (await pointerReach(first))?.count) : undefined;
}

function bytesAsText(view: View): Text | undefined {
  const layout = view.kind === 'elements' ? view.elements.layout : undefined;
  if (layout?.elementSize !== 1 || !isContiguous(layout)) return undefined;
  return { address: layout.address, length: byteLength(layout), unit: 1, isBuffer: true };
}
