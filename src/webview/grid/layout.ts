// Measures the grid and chooses its column widths, in characters. styles/grid.css takes its widths from here.
import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { CELL_FORMATS, type CellFormat } from '../../format/cells.ts';
import type { Subject } from '../subject.ts';

const NOTES_WIDTH = 26;
/** A narrower notes column cannot fit a name and a value. */
const LEAST_NOTES_WIDTH = 12;
const ROW_SIZES = [64, 32, 16, 8, 4, 2, 1];
/** Addresses and prefixes are dropped if that lets a row hold this many bytes. */
const WANTED_ROW = 16;

export interface ColumnLayout {
  wordSize: number;
  rowBytes: number;
  /** Rows are labelled by their distance from the value's start. */
  showsOffsets: boolean;
  addressWidth: number;
  /** Hex words have no `0x`, and the columns are closer. */
  isTight: boolean;
  prefixWidth: number;
  cellWidth: number;
  cellGap: number;
  /** In a narrow panel, the notes take the place of the characters. */
  showsText: boolean;
}

interface LayoutOptions {
  format: CellFormat;
  wordSize: number;
  hasNotes: boolean;
  /** If undefined, the width decides. */
  showsOffsets: boolean | undefined;
}

/** Chooses a layout that fits. It drops addresses first, then prefixes and margins, and only then words and text. */
export function layOut(subject: Subject, columns: number, options: LayoutOptions): ColumnLayout {
  const { format, wordSize, hasNotes } = options;
  const layoutOf = (rowBytes: number, squeeze: number, showsText: boolean): ColumnLayout => {
    const [showsOffsets, isTight] = [!subject.isInMemory || (options.showsOffsets ?? squeeze > 0), squeeze > 1];
    const prefixWidth = format === CELL_FORMATS.hex && !isTight ? '0x'.length : 0;
    const cellWidth = format === CELL_FORMATS.hex ? prefixWidth + 2 * wordSize : format.width(wordSize);
    const addressWidth = Math.max(positionText(subject, subject.value.to, showsOffsets).length, isTight ? 4 : 7);
    const cellGap = cellWidth < 8 || isTight ? 1 : 2;
    return { wordSize, rowBytes, showsOffsets, addressWidth, isTight, prefixWidth, cellWidth, cellGap, showsText };
  };
  const fits = (notes: number) => (layout: ColumnLayout) => {
    const { rowBytes, addressWidth, isTight, cellWidth, cellGap, showsText } = layout;
    const [margins, gap] = isTight ? [3, 1] : [5, 2];
    const words = (rowBytes / wordSize) * (cellWidth + cellGap) - cellGap;
    return margins + addressWidth + gap + words + (showsText ? gap + rowBytes : 0) + (notes && gap + notes) <= columns;
  };
  const candidates = (sizes: number[], squeezes: number[], showsText = true): ColumnLayout[] =>
    sizes
      .filter((bytes) => bytes >= wordSize)
      .flatMap((bytes) => squeezes.map((each) => layoutOf(bytes, each, showsText)));
  const [wide, narrow] = [
    ROW_SIZES.filter((size) => size > WANTED_ROW),
    ROW_SIZES.filter((size) => size <= WANTED_ROW),
  ];
  const narrowest = [Math.max(wordSize, 8)];
  const found = hasNotes
    ? ([...candidates(wide, [0]), ...candidates([WANTED_ROW, 8], [0, 1]), ...candidates(narrowest, [1], false)].find(
        fits(NOTES_WIDTH),
      ) ?? candidates(narrow.slice(1), [2], false).find(fits(LEAST_NOTES_WIDTH)))
    : [...candidates(wide, [0]), ...candidates(narrow, [0, 1, 2])].find(fits(0));
  return found ?? layoutOf(wordSize, 2, !hasNotes);
}

/** A value with no address has only offsets. */
export function positionText({ isInMemory, value }: Subject, position: bigint, isOffset = false): string {
  if (!isInMemory) return `+0x${position.toString(16)}`;
  return isOffset ? `${position < value.from ? '' : '+'}${position - value.from}` : `0x${position.toString(16)}`;
}

/** The offset in a row of each of its words. */
export function wordOffsets({ rowBytes, wordSize }: ColumnLayout): number[] {
  return Array.from({ length: rowBytes / wordSize }, (_, index) => index * wordSize);
}

export interface GridSize {
  /** Characters that fit across. */
  columns: number;
  /** In pixels. */
  height: number;
  lineHeight: number;
}

/** Measures `area` with `cell`, an element one character wide and one line high, so any editor font works. */
export function useGridSize(area: RefObject<HTMLElement | null>, cell: RefObject<HTMLElement | null>): GridSize {
  const [size, setSize] = useState<GridSize>({ columns: 0, height: 0, lineHeight: 1 });
  useLayoutEffect(() => {
    const [areaElement, cellElement] = [area.current, cell.current];
    if (!areaElement || !cellElement) return;
    const observer = new ResizeObserver(() => {
      const { width, height: lineHeight } = cellElement.getBoundingClientRect();
      const isHidden = lineHeight === 0;
      if (isHidden) return;
      setSize({ columns: Math.floor(areaElement.clientWidth / width), height: areaElement.clientHeight, lineHeight });
    });
    observer.observe(areaElement);
    observer.observe(cellElement);
    return () => observer.disconnect();
  }, [area, cell]);
  return size;
}
