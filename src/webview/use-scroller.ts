// Browsers cap an element's height at about a million rows, so the position is a number of ours and nothing is tall.
import { useRef, useState } from 'preact/hooks';
import type { GridSize } from './use-grid-size.ts';

export interface Scroller {
  topRow: number;
  lastTopRow: number;
  visibleRows: number;
  scrollTo: (row: number) => void;
  onWheel: (event: WheelEvent) => void;
  onKeyDown: (event: KeyboardEvent) => void;
}

export function useScroller(rowCount: number, rowBytes: number, { rows: visibleRows, rowHeight }: GridSize): Scroller {
  // In bytes, so that the place survives a change in the width of a row.
  const [topOffset, setTopOffset] = useState(0);
  const partialRow = useRef(0);
  const lastTopRow = Math.max(rowCount - visibleRows, 0);
  const page = Math.max(visibleRows - 1, 1);

  const clamp = (row: number): number => Math.min(Math.max(row, 0), lastTopRow);
  const rowAt = (offset: number): number => clamp(Math.floor(offset / rowBytes));
  const scrollBy = (rows: number): void => setTopOffset((offset) => clamp(rowAt(offset) + rows) * rowBytes);

  function onWheel(event: WheelEvent): void {
    if (event.ctrlKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    const rowsPerPixelLineAndPage = [1 / rowHeight, 1, page];
    const rows = partialRow.current + event.deltaY * (rowsPerPixelLineAndPage[event.deltaMode] ?? 1);
    partialRow.current = rows % 1;
    scrollBy(Math.trunc(rows));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const rowsByKey: Partial<Record<string, number>> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -page,
      PageDown: page,
      Home: -Infinity,
      End: Infinity,
    };
    const rows = rowsByKey[event.key];
    const switchesEditor = event.key.startsWith('Page') && event.ctrlKey;
    if (rows === undefined || switchesEditor) return;
    event.preventDefault();
    scrollBy(rows);
  }

  return {
    topRow: rowAt(topOffset),
    lastTopRow,
    visibleRows,
    scrollTo: (row) => setTopOffset(clamp(row) * rowBytes),
    onWheel,
    onKeyDown,
  };
}
