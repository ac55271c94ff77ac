import type { Frame } from '../../debugger/frame.ts';
import { escapeText } from '../../format/text.ts';
import { terminatedText, type Text } from '../text.ts';
import type { Item } from './python.ts';

/** A printer's lazy string. With a negative length, it ends at its terminator. */
export async function lazyText(frame: Frame, item: Extract<Item, { address: string }>): Promise<Text> {
  const { length, unit } = item;
  const address = BigInt(item.address);
  return length < 0 ? terminatedText(frame, address, unit) : { address, length, unit };
}

/** Under the display hint `string`, a printer's own text is shown as a string literal. */
export function hinted(text: string, hint: string | null): string {
  return hint === 'string' ? `"${escapeText(text)}"` : text;
}

/** Under the display hint `map`, keys and values take turns. */
export function itemsPerChild(hint: string | null): number {
  return hint === 'map' ? 2 : 1;
}
