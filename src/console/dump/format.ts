import type { WordFormat } from '../../format/word-formats.ts';

/** How to print a value: in one of the formats of `x`, or as one hex string, one integer or raw bytes. */
export interface DumpFormat {
  style: WordFormat | 's' | 'i' | 'hex' | 'integer' | 'raw';
  /** The word size in bytes, if the user gave one. */
  unit?: number;
  /** Whether each row ends with its bytes as text. */
  hasText?: boolean;
}

const NAMED_STYLES = new Map<string, DumpFormat['style']>([
  ['hex', 'hex'],
  ['integer', 'integer'],
  ['int', 'integer'],
  ['raw', 'raw'],
]);
const FORMAT_LETTERS = ['x', 'd', 'u', 'o', 't', 'a', 'c', 'f', 's', 'i', 'z'] as const;
const UNIT_SIZES: Partial<Record<string, number>> = { b: 1, h: 2, w: 4, g: 8 };

export const FORMAT_CHOICES = `a letter of ${FORMAT_LETTERS.join(' ')} and a unit of b h w g, with C for a column of text; or hex, integer or raw`;

/** Parses `xw`, `/xw` or a format name. As with `x`, letters come in any order, and the last format or size wins. */
export function parseFormat(text: string): DumpFormat {
  const letters = text.replace(/^\//, '');
  const named = NAMED_STYLES.get(letters);
  if (named) return { style: named };
  if (/\d/.test(letters)) throw new Error(`The format "${text}" needs no count: the whole value is printed.`);
  const format: DumpFormat = { style: 'x' };
  for (const letter of letters) {
    const style = FORMAT_LETTERS.find((each) => each === letter);
    if (style) format.style = style;
    else if (letter === 'C') format.hasText = true;
    else if (UNIT_SIZES[letter]) format.unit = UNIT_SIZES[letter];
    else throw new Error(`"${text}" is not a format. Give ${FORMAT_CHOICES}.`);
  }
  return format;
}
