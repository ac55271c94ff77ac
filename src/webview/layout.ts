// Where each byte of a value goes in the table.
import { parseAddress } from '../format/numbers.ts';
import { GIANT_WORD } from '../format/words.ts';
import type { Reading } from '../protocol/extent.ts';

/** How far a value of unknown length scrolls. */
const UNKNOWN_SPAN = 1n << 32n;
const ADDRESS_SPACE = 1n << 64n;

// In characters. These match inspector.css.
const GAP = 2;
const MARGINS = 5;
const WORD_WIDTH = '0x'.length + 2 * GIANT_WORD + GAP + GIANT_WORD;

export interface Layout {
  /** Undefined for a value with no address, whose rows are labelled by offset. */
  start: bigint | undefined;
  /** The number of bytes that can be scrolled through. */
  span: number;
  labelDigits: number;
  /** Of the first column, in characters. */
  labelWidth: number;
  rowBytes: number;
  rowCount: number;
}

export function layOut(reading: Reading, widthInCharacters: number): Layout {
  const start = parseAddress(reading.memoryReference);
  const span = reading.source === 'unknown' ? unknownSpan(start ?? 0n) : reading.length;
  const labelDigits = ((start ?? 0n) + BigInt(Math.max(span - 1, 0))).toString(16).length;
  const labelWidth = Math.max(labelPrefix(start).length + labelDigits, 'Address'.length);
  const roomForWords = widthInCharacters - MARGINS - labelWidth - GAP;
  const wordsPerRow = [8, 4, 2].find((words) => words * WORD_WIDTH <= roomForWords) ?? 1;
  const rowBytes = wordsPerRow * GIANT_WORD;
  return { start, span, labelDigits, labelWidth, rowBytes, rowCount: Math.ceil(span / rowBytes) };
}

export function rowLabel({ start, labelDigits }: Layout, offset: number): string {
  const digits = ((start ?? 0n) + BigInt(offset)).toString(16).padStart(labelDigits, '0');
  return labelPrefix(start) + digits;
}

/** The offset in a row of each of its words. */
export function wordOffsets({ rowBytes }: Layout): number[] {
  return Array.from({ length: rowBytes / GIANT_WORD }, (_, index) => index * GIANT_WORD);
}

function labelPrefix(start: bigint | undefined): string {
  return start === undefined ? '+0x' : '0x';
}

function unknownSpan(start: bigint): number {
  const rest = ADDRESS_SPACE - start;
  return Number(rest < UNKNOWN_SPAN ? rest : UNKNOWN_SPAN);
}
