// The grid's state: layout, scrolling, bytes, selection and the open editor.
import type { RefObject } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { CELL_FORMATS } from '../../format/cells.ts';
import { messageOf } from '../../format/errors.ts';
import type { ProgramState } from '../../protocol/inspector.ts';
import type { Byte } from '../host.ts';
import { holds, overlap, selectionToReveal, smaller, spanOf, type ByteSpan, type Selection } from '../span.ts';
import { isStackPointer, type Subject } from '../subject.ts';
import type { View } from '../use-view.ts';
import type { GridContext } from './grid-context.ts';
import { layOut, type GridSize } from './layout.ts';
import { cellAt, isLine, lineAt, type GridGeometry } from './lines.ts';
import { useScroller, type Scroller } from './scrolling.tsx';
import { isEnclosure, useAnnotations, type Annotations, type PlacedLabel } from './use-annotations.ts';
import type { Editing } from './use-editing.ts';
import { usePages } from './use-pages.ts';
import { useZeroRuns, useZeroSearch } from './use-zero-runs.ts';
import { overrunOf } from './warning.tsx';

/** A row with names under it is this many lines high. styles/grid.css says the same. */
const NAMED_ROW_HEIGHT = 1.75;

export interface GridProps {
  view: View;
  subject: Subject;
  program: ProgramState;
  isLive: boolean;
  editing: Editing;
  marks: ByteSpan[];
  selection: Selection | undefined;
  setSelection: (selection: Selection | undefined) => void;
}

export interface Grid {
  context: GridContext;
  geometry: GridGeometry;
  scroller: Scroller;
  isBusy: boolean;
  /** Some of the displayed data predates the current stop or the last write. */
  isStale: boolean;
  overrun: ByteSpan | undefined;
  isGoingTo: boolean;
  /** Undefined cancels. */
  goTo: (position?: bigint) => void;
  error: string | undefined;
}

/** Combines the view's options, the visible bytes and their annotations into the grid's state. */
export function useGrid(props: GridProps, size: GridSize, element: RefObject<HTMLElement | null>): Grid {
  const { view, subject, program, isLive, editing, selection, setSelection, marks } = props;
  const { options, place } = view;
  const [hasNamesWorthShowing, setWorthShowing] = useState(false);
  const [edited, setEdited] = useState<PlacedLabel | 'word'>();
  const [isGoingTo, setGoingTo] = useState(false);
  const [showsTail, setShowsTail] = useState(false);

  const format = CELL_FORMATS[options.format];
  const byteOrder = options.byteOrder ?? subject.extent.byteOrder;
  const showsNames = options.showsNames ?? (hasNamesWorthShowing || place.overlay !== undefined);
  const layout = layOut(subject, size.columns, {
    format,
    wordSize: format.size ?? options.wordSize,
    hasNotes: showsNames,
    showsOffsets: options.showsOffsets,
  });
  const zeros = useZeroRuns(options.foldsZeros ? program.revision : undefined);
  const geometry: GridGeometry = {
    value: subject.value,
    limit: subject.limit,
    hasEnd: subject.reading.source !== 'unknown',
    rowBytes: BigInt(layout.rowBytes),
    wordSize: BigInt(layout.wordSize),
    zeros: zeros.runs,
  };
  const rowHeight = size.lineHeight * (showsNames ? NAMED_ROW_HEIGHT : 1);
  const rows = Math.floor(size.height / rowHeight);
  const scroller = useScroller(view, geometry, rows, rowHeight, showsTail, selection?.cursor.from);

  const lines = scroller.items.filter(isLine).filter(({ kind }) => kind === 'bytes');
  const memory = usePages(subject, program, isLive, lines);
  const isFolding = useZeroSearch(subject, geometry, lines, memory, zeros);
  // Annotations are fetched after the bytes, so they never delay them.
  const annotations = useAnnotations(subject, place, memory.isCurrent ? program.revision : undefined, lines);
  const { labels = [], pointers = [] } = annotations.value ?? {};

  const isFirstLoad = useRef(true);
  useEffect(() => {
    if (!isFirstLoad.current || !annotations.isCurrent || lines.length === 0) return;
    isFirstLoad.current = false;
    setWorthShowing(isWorthShowing({ labels, pointers }, subject.value));
    // A leaf function keeps its locals below the stack pointer.
    const frame = labels.find((label) => label.kind === 'frame' && holds(label, subject.value.from));
    if (frame && isStackPointer(place.expression))
      view.changePlace({ scroll: place.scroll ?? String(frame.from - subject.value.from) });
  });

  useEffect(() => {
    if (!selection?.needsScroll || scroller.rows === 0) return;
    scroller.scrollIntoView(spanOf(selection).from);
    setSelection({ ...selection, needsScroll: false });
  });

  const overrun = memory.isFresh ? overrunOf(subject, memory) : undefined;
  useEffect(() => {
    if (!memory.isFresh || scroller.rows === 0) return;
    setShowsTail(overrun !== undefined);
    if (overrun)
      scroller.scrollIntoView(smaller(overrun.to - 1n, overrun.from + BigInt(layout.rowBytes * (scroller.rows >> 1))));
  }, [program.stop, memory.isFresh, overrun !== undefined]);

  const word = selection && cellAt(geometry, selection.cursor.from);
  function stopEditing(): void {
    setEdited(undefined);
    element.current?.focus();
  }

  function write(text: string, cell: ByteSpan, old: Byte[]): Promise<boolean> {
    if (typeof edited === 'object') return editing.writeField(edited, edited.expression ?? '', text);
    const parse = (): Uint8Array => format.parse(text, old, byteOrder);
    // Text that the format cannot parse may still suit the only member in this word, such as 2.5 for a double.
    const [member, other] = labels.filter(
      (label) => label.kind !== 'padding' && !isEnclosure(label) && overlap(label, cell),
    );
    const isForMember = member?.expression !== undefined && !other && !isNumberIn(parse);
    return isForMember ? editing.writeField(member, member.expression ?? '', text) : editing.write(cell, old, parse);
  }

  const editedText =
    typeof edited === 'object' ? edited.value : word && edited && format.show(memory.bytesAt(word) ?? [], byteOrder);
  const context: GridContext = {
    ...{ subject, layout, format, byteOrder, memory, showsNames, labels, pointers, marks },
    selected: selection && spanOf(selection),
    cursor: selection?.cursor,
    editor: edited && isLive ? { text: editedText ?? '', error: editing.error } : undefined,
    select(cell, extend) {
      setEdited(undefined);
      editing.dismissError();
      setSelection({ anchor: extend && selection ? selection.anchor : cell, cursor: cell });
    },
    selectBytes({ from, to }, extend) {
      context.select({ from, to: from + 1n }, extend);
      if (!extend) setSelection({ anchor: { from, to }, cursor: { from, to: from + 1n } });
    },
    startEditing(member) {
      if (word && lineAt(geometry, word.from).kind === 'fold') context.unfold();
      else setEdited(word && (member?.expression ? member : 'word'));
    },
    finishEditing(text) {
      const old = word && memory.bytesAt(word);
      if (text === undefined || !word || !old) {
        editing.dismissError();
        stopEditing();
      } else void write(text, word, old).then((isWritten) => isWritten && stopEditing());
    },
    startGoingTo: () => setGoingTo(true),
    follow: view.open,
    unfold: () => view.changeOptions({ foldsZeros: false }),
  };
  function goTo(position: bigint | undefined): void {
    setGoingTo(false);
    element.current?.focus();
    if (position !== undefined) setSelection(selectionToReveal({ from: position, to: position + 1n }));
  }

  const isSettled =
    annotations.isCurrent && !isFolding && !(isFirstLoad.current && lines.length > 0) && size.height > 0;
  return {
    context,
    geometry,
    scroller,
    ...{ overrun, isGoingTo, goTo },
    isStale: !memory.isFresh || (annotations.value !== undefined && annotations.value.revision !== program.revision),
    isBusy: program.status === 'stopped' && !isSettled,
    error: memory.error ?? annotations.error,
  };
}

/** Whether the text is a number in the format, even one that does not fit. */
function isNumberIn(parse: () => unknown): boolean {
  try {
    parse();
    return true;
  } catch (error) {
    return messageOf(error).includes('does not fit');
  }
}

/** Whether to show names by default: yes for a struct, a stack or a table of pointers, no for a plain buffer. */
function isWorthShowing({ labels, pointers }: Annotations, value: ByteSpan): boolean {
  const parts = labels.filter(
    (label) => overlap(label, value) && ['member', 'variable', 'return'].includes(label.kind),
  );
  const isNumber = parts[0]?.format !== undefined;
  return parts.length > 1 || isNumber || pointers.some((pointer) => overlap(pointer, value));
}
