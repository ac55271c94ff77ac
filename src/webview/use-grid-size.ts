import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

export interface GridSize {
  /** Characters that fit across. */
  columns: number;
  /** Whole rows that fit down. */
  rows: number;
  rowHeight: number;
}

/** Measures `area` in units of `cell`, an element one character wide and one row high, so any editor font works. */
export function useGridSize(area: RefObject<HTMLElement | null>, cell: RefObject<HTMLElement | null>): GridSize {
  const [size, setSize] = useState<GridSize>({ columns: 0, rows: 0, rowHeight: 1 });
  useLayoutEffect(() => {
    const [areaElement, cellElement] = [area.current, cell.current];
    if (!areaElement || !cellElement) return;
    const observer = new ResizeObserver(() => {
      const { width, height } = cellElement.getBoundingClientRect();
      const isHidden = height === 0;
      if (isHidden) return;
      setSize({
        columns: Math.floor(areaElement.clientWidth / width),
        rows: Math.floor(areaElement.clientHeight / height),
        rowHeight: height,
      });
    });
    observer.observe(areaElement);
    observer.observe(cellElement);
    return () => observer.disconnect();
  }, [area, cell]);
  return size;
}
