// How wide each column is, in characters. styles/grid.css takes its widths from here.
import type { CellFormat } from '../../format/cells.ts';
import type { Subject } from '../subject.ts';

const COLUMN_GAP = 2;
const MARGINS = 5;
const NOTES_WIDTH = 26;
const ROW_SIZES = [64, 32, 16, 8, 4, 2, 1];

export interface Layout {
  wordSize: number;
  rowBytes: number;
  addressWidth: number;
  cellWidth: number;
  cellGap: number;
  /** In a narrow panel, the notes take the place of the characters. */
  showsText: boolean;
}

export function layOut(
  subject: Subject,
  format: CellFormat,
  wordSize: number,
  columns: number,
  hasNotes: boolean,
): Layout {
  const addressWidth = Math.max(positionText(subject, subject.value.to).length, 'Address'.length);
  const cellWidth = format.width(wordSize);
  const cellGap = cellWidth < 8 ? 1 : COLUMN_GAP;
  const room = columns - MARGINS - addressWidth - COLUMN_GAP - (hasNotes ? NOTES_WIDTH : 0);
  const fits = (bytes: number): boolean => (bytes / wordSize) * (cellWidth + cellGap) + bytes <= room;
  const rowBytes = ROW_SIZES.find((bytes) => bytes >= wordSize && fits(bytes)) ?? wordSize;
  const showsText = !hasNotes || cellWidth + cellGap + rowBytes <= room + NOTES_WIDTH / 2;
  return { wordSize, rowBytes, addressWidth, cellWidth, cellGap, showsText };
}

export function positionText({ isInMemory }: Subject, position: bigint): string {
  return `${isInMemory ? '' : '+'}0x${position.toString(16)}`;
}

/** The offset in a row of each of its words. */
export function wordOffsets({ rowBytes, wordSize }: Layout): number[] {
  return Array.from({ length: rowBytes / wordSize }, (_, index) => index * wordSize);
}
