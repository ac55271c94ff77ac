import type { RefObject } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { CELL_FORMATS } from '../../format/cells.ts';
import type { ProgramState } from '../../protocol/inspector.ts';
import { spanOf, type Selection } from '../selection.ts';
import { holds, overlap, toRange, type Span, type Subject } from '../subject.ts';
import { isStackPointer } from '../use-subject.ts';
import type { View } from '../use-view.ts';
import type { GridContext } from './grid-context.ts';
import { layOut } from './layout.ts';
import { cellAt, isLine, lineAt, type Geometry } from './lines.ts';
import { useAnnotations, type Annotations } from './use-annotations.ts';
import type { Editing } from './use-editing.ts';
import type { GridSize } from './use-grid-size.ts';
import { usePages } from './use-pages.ts';
import { useScroller, type Scroller } from './use-scroller.ts';
import { useZeroRuns, useZeroSearch } from './use-zero-runs.ts';

/** A row with names under it is this many lines high. styles/grid.css says the same. */
const NAMED_ROW_HEIGHT = 1.75;

export interface GridProps {
  view: View;
  subject: Subject;
  program: ProgramState;
  isLive: boolean;
  editing: Editing;
  selection: Selection | undefined;
  setSelection: (selection: Selection | undefined) => void;
}

export interface Grid {
  context: GridContext;
  geometry: Geometry;
  scroller: Scroller;
  isBusy: boolean;
  error: string | undefined;
}

/** Joins the view's options, the bytes in sight and what is known of them. */
export function useGrid(props: GridProps, size: GridSize, element: RefObject<HTMLElement | null>): Grid {
  const { view, subject, program, isLive, editing, selection, setSelection } = props;
  const { options, place } = view;
  const [hasNamesWorthShowing, setWorthShowing] = useState(false);
  const [isEditing, setEditing] = useState(false);

  const format = CELL_FORMATS[options.format];
  const byteOrder = options.byteOrder ?? subject.extent.byteOrder;
  const showsNames = options.showsNames ?? (hasNamesWorthShowing || place.overlay !== undefined);
  const layout = layOut(subject, format, format.size ?? options.wordSize, size.columns, showsNames);
  const zeros = useZeroRuns(options.foldsZeros ? program.revision : undefined);
  const geometry: Geometry = {
    value: subject.value,
    limit: subject.limit,
    hasEnd: subject.reading.source !== 'unknown',
    rowBytes: BigInt(layout.rowBytes),
    wordSize: BigInt(layout.wordSize),
    zeros: zeros.runs,
  };
  const rowHeight = size.lineHeight * (showsNames ? NAMED_ROW_HEIGHT : 1);
  const scroller = useScroller(view, geometry, Math.floor(size.height / rowHeight), rowHeight);

  const lines = scroller.items.filter(isLine).filter(({ kind }) => kind === 'bytes');
  const memory = usePages(subject, program, isLive, lines);
  const isFolding = useZeroSearch(subject, geometry, lines, memory, zeros);
  // The bytes come first, and never wait for their names.
  const annotations = useAnnotations(subject, place, memory.isCurrent ? program.revision : undefined, lines);
  const { labels = [], pointers = [] } = annotations.value ?? {};

  const isFirstLook = useRef(true);
  useEffect(() => {
    if (!isFirstLook.current || !annotations.isCurrent || lines.length === 0) return;
    isFirstLook.current = false;
    setWorthShowing(isWorthShowing({ labels, pointers }, subject.value));
    // A leaf function keeps its locals below the stack pointer.
    const frame = labels.find((label) => label.kind === 'frame' && holds(label, subject.value.from));
    if (frame && isStackPointer(place.expression))
      view.changePlace({ scroll: place.scroll ?? String(frame.from - subject.value.from) });
  });

  useEffect(() => {
    if (!selection?.isRevealed || scroller.rows === 0) return;
    scroller.bringIntoSight(spanOf(selection).from);
    setSelection({ ...selection, isRevealed: false });
  });

  const word = selection && cellAt(geometry, selection.cursor.from);
  function stopEditing(): void {
    setEditing(false);
    element.current?.focus();
  }

  const context: GridContext = {
    ...{ subject, layout, format, byteOrder, memory, showsNames, labels, pointers },
    selected: selection && spanOf(selection),
    cursor: selection?.cursor,
    isEditing: isEditing && isLive,
    select(cell, extend) {
      setEditing(false);
      editing.dismissError();
      setSelection({ anchor: extend && selection ? selection.anchor : cell, cursor: cell });
    },
    startEditing() {
      if (word && lineAt(geometry, word.from).kind === 'fold') context.unfold();
      else setEditing(word !== undefined);
    },
    finishEditing(text) {
      const old = word && memory.bytesAt(word);
      if (text === undefined || !word || !old) {
        editing.dismissError();
        stopEditing();
        return;
      }
      const parse = (): Uint8Array => format.parse(text, old, byteOrder);
      void editing.write(toRange(subject, word), old, parse).then((isWritten) => isWritten && stopEditing());
    },
    follow: view.open,
    unfold: () => view.changeOptions({ foldsZeros: false }),
  };
  const isSettled =
    annotations.isCurrent && !isFolding && !(isFirstLook.current && lines.length > 0) && size.height > 0;
  return {
    context,
    geometry,
    scroller,
    isBusy: program.status === 'stopped' && !isSettled,
    error: memory.error ?? annotations.error,
  };
}

/** A plain buffer opens as words alone. A struct, a stack or a table of pointers opens with its names. */
function isWorthShowing({ labels, pointers }: Annotations, value: Span): boolean {
  const parts = labels.filter(
    (label) => overlap(label, value) && ['member', 'variable', 'return'].includes(label.kind),
  );
  return parts.length > 1 || pointers.some((pointer) => overlap(pointer, value));
}
