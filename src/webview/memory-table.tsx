import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Extent } from '../protocol/extent.ts';
import { Footer } from './footer.tsx';
import { layOut } from './layout.ts';
import { ColumnHeadings, EndMark, Row } from './rows.tsx';
import { Scrollbar } from './scrollbar.tsx';
import { useGridSize } from './use-grid-size.ts';
import { pagesAround, useMemory } from './use-memory.ts';
import { useScroller } from './use-scroller.ts';

interface MemoryTableProps {
  extent: Extent;
  revision: number;
  canRead: boolean;
}

export function MemoryTable({ extent, revision, canRead }: MemoryTableProps): VNode {
  const table = useRef<HTMLDivElement>(null);
  const body = useRef<HTMLDivElement>(null);
  const cell = useRef<HTMLDivElement>(null);
  const size = useGridSize(body, cell);
  const layout = layOut(extent, size.columns);
  const { span, rowBytes, rowCount } = layout;
  const hasEnd = extent.source !== 'unknown';
  const scroller = useScroller(rowCount + (hasEnd ? 1 : 0), rowBytes, size);

  const from = Math.min(scroller.topRow * rowBytes, span);
  const to = Math.min(from + size.rows * rowBytes, span);
  const pages = { memoryReference: extent.memoryReference, ...pagesAround(from, to, span) };
  const memory = useMemory(pages, revision, canRead);
  const rowOffsets = Array.from({ length: Math.ceil((to - from) / rowBytes) }, (_, row) => from + row * rowBytes);

  useEffect(() => {
    const takeFocus = (): void => table.current?.focus();
    if (document.hasFocus()) takeFocus();
    window.addEventListener('focus', takeFocus);
    return () => window.removeEventListener('focus', takeFocus);
  }, []);

  return (
    <>
      <div
        ref={table}
        id="memory"
        class="memory"
        role="table"
        aria-label="Memory"
        aria-rowcount={rowCount + 1}
        aria-busy={canRead && !memory.isCurrent}
        tabIndex={0}
        style={{ '--label-width': `${layout.labelWidth}ch` }}
        onWheel={scroller.onWheel}
        onKeyDown={scroller.onKeyDown}
      >
        <ColumnHeadings layout={layout} />
        <div ref={body} class="rows" role="rowgroup">
          <div ref={cell} class="unit-cell" />
          {rowOffsets.map((offset) => (
            <Row
              key={offset}
              layout={layout}
              offset={offset}
              bytes={memory.bytesAt(offset, Math.min(rowBytes, span - offset))}
              byteOrder={extent.byteOrder}
            />
          ))}
          {hasEnd && scroller.topRow === scroller.lastTopRow && <EndMark reading={extent} />}
        </div>
        <Scrollbar scroller={scroller} controls="memory" />
      </div>
      <Footer from={from} to={to} byteOrder={extent.byteOrder} error={memory.error} />
    </>
  );
}
