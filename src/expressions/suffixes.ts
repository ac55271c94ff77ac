// Takes apart `pointer,10` and `flags,x`.
import type { NumberFormat } from '../protocol/formats.ts';
import { collapseBrackets, operand } from '../types/language.ts';

const FORMAT_LETTERS: Partial<Record<string, NumberFormat>> = {
  x: 'hex',
  h: 'hex',
  d: 'decimal',
  b: 'binary',
  t: 'binary',
  o: 'octal',
  c: 'character',
};

export interface Suffixed {
  expression: string;
  /** From `,x` and the like. */
  format?: NumberFormat;
  /** From `pointer,COUNT` or `*pointer@COUNT`; `expression` is then the pointer. */
  count?: string;
}

/** Takes apart what the user added to an expression to say how it should be shown. */
export function splitSuffixes(text: string): Suffixed {
  const [before, after] = splitAtLast(text, ',');
  const format = FORMAT_LETTERS[after];
  if (format) return { ...splitSuffixes(before), format };
  if (/^[\w$]+((\.|->|%)\w+)*$/.test(after)) return { ...splitSuffixes(before), count: after };

  const [first, count] = splitAtLast(text, '@');
  // `argument@entry` is GDB's, and so is a second `@`, which makes an array of arrays.
  if (!count || count === 'entry' || first.includes('@') || /[=,]/.test(text)) return { expression: text.trim() };
  const pointer = /^\*(.*)$/s.exec(first)?.[1];
  return { expression: pointer && operand(pointer) === pointer ? pointer : `&${operand(first)}`, count };
}

/** At the last `separator` outside brackets and quotes. The second part is empty if there is none. */
function splitAtLast(text: string, separator: string): [string, string] {
  const at = text.lastIndexOf(separator);
  const [before, after] = [text.slice(0, at).trim(), text.slice(at + 1).trim()];
  const isOutside =
    collapseBrackets(text).endsWith(separator + collapseBrackets(text.slice(at + 1))) && !/["']/.test(after);
  return at > 0 && isOutside ? [before, after] : [text, ''];
}
