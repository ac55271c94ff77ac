import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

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
