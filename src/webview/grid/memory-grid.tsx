// The grid's root component: its rows, scrollbar, footer and menu.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { ContextMenu } from './context-menu.tsx';
import { Footer } from './footer.tsx';
import { classes, CURSOR_ID, GRID_ID } from './grid-context.ts';
import { handleKey } from './keys.ts';
import { useGridSize } from './layout.ts';
import { isLine } from './lines.ts';
import { ColumnHeadings, GridItem } from './rows.tsx';
import { Scrollbar } from './scrolling.tsx';
import { useGrid, type GridProps } from './use-grid.ts';
import { Warning } from './warning.tsx';

export function MemoryGrid(props: GridProps & { setStale: (isStale: boolean) => void }): VNode {
  const element = useRef<HTMLDivElement>(null);
  const body = useRef<HTMLDivElement>(null);
  const cell = useRef<HTMLDivElement>(null);
  const grid = useGrid(props, useGridSize(body, cell), element);
  const { context, scroller } = grid;
  const { addressWidth, cellWidth, cellGap, rowBytes, isTight, showsText } = context.layout;
  const [menuAt, setMenuAt] = useState<{ x: number; y: number }>();
  const [problem, setProblem] = useState<string>();
  useEffect(() => props.setStale(grid.isStale), [grid.isStale]);
  useEffect(() => setProblem(undefined), [props.selection, props.program.revision]);

  useEffect(() => {
    const takeIdleFocus = (): void => {
      if (document.hasFocus() && document.activeElement === document.body) element.current?.focus();
    };
    takeIdleFocus();
    window.addEventListener('focus', takeIdleFocus);
    return () => window.removeEventListener('focus', takeIdleFocus);
  }, []);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target instanceof HTMLInputElement || !handleKey(event, grid, props)) return;
    event.preventDefault();
    // VS Code receives every key pressed in a webview, and would act on it too.
    event.stopPropagation();
  }

  function openMenu(event: MouseEvent): void {
    if (event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    event.stopPropagation();
    // From the keyboard, it opens at the cursor.
    const cursor = event.button === 2 ? undefined : document.getElementById(CURSOR_ID)?.getBoundingClientRect();
    setMenuAt({ x: cursor?.left ?? event.clientX, y: cursor?.bottom ?? event.clientY });
  }

  function closeMenu(failure?: string): void {
    setMenuAt(undefined);
    setProblem(failure);
    element.current?.focus();
  }

  return (
    <>
      <Warning subject={props.subject} overrun={grid.overrun} />
      <div
        ref={element}
        id={GRID_ID}
        class={classes({
          memory: true,
          named: context.showsNames,
          narrow: !showsText,
          tight: isTight,
          stale: grid.isStale,
          freed: props.subject.reading.freed,
        })}
        role="grid"
        aria-label="Memory. Arrow keys move, Enter edits, and F12 follows a pointer."
        aria-rowcount={-1}
        aria-multiselectable
        aria-busy={grid.isBusy}
        aria-activedescendant={context.cursor && CURSOR_ID}
        tabIndex={0}
        style={{
          '--address-width': `${addressWidth}ch`,
          '--cell-width': `${cellWidth}ch`,
          '--cell-gap': `${cellGap}ch`,
          '--text-width': `${rowBytes}ch`,
        }}
        onWheel={scroller.onWheel}
        onKeyDown={onKeyDown}
        onContextMenu={openMenu}
      >
        <ColumnHeadings grid={context} />
        <div ref={body} class="rows" role="rowgroup">
          <div ref={cell} class="unit-cell" />
          {scroller.items.map((item, index) => (
            <GridItem
              key={isLine(item) ? String(item.from) : item.kind}
              grid={context}
              item={item}
              isTop={index === 0}
            />
          ))}
        </div>
        <Scrollbar scroller={scroller} controls={GRID_ID} />
      </div>
      <Footer grid={grid} props={props} problem={problem} />
      {menuAt && <ContextMenu at={menuAt} grid={grid} props={props} close={closeMenu} />}
    </>
  );
}
