// The inspector's root component: joins the header, the grid and the tools.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ProgramState } from '../protocol/inspector.ts';
import { MemoryGrid } from './grid/memory-grid.tsx';
import { useEditing } from './grid/use-editing.ts';
import { Header } from './header.tsx';
import { onHostEvent } from './host.ts';
import { OptionsBar } from './options-bar.tsx';
import type { SavedView } from './saved-view.ts';
import { selectionToReveal, spanOf, type ByteSpan, type Selection } from './span.ts';
import { pinOf, useSubject } from './subject.ts';
import { ToolDrawer } from './tools/drawer.tsx';
import { useView, type View } from './use-view.ts';
import { ErrorMessage } from './widgets.tsx';

export function Inspector({ initial, program }: { initial: SavedView; program: ProgramState }): VNode {
  const view = useView(initial);
  const { subject, isLive, error, lost } = useSubject(view.place, program);
  const [isGridStale, setStale] = useState(false);
  const [marks, setMarks] = useState<ByteSpan[]>([]);
  const [chosen, setChosen] = useState<{ visit: number; selection?: Selection }>();
  const selection = chosen?.visit === view.visit ? chosen.selection : undefined;
  const setSelection = (next: Selection | undefined): void => setChosen({ visit: view.visit, selection: next });
  const editing = useEditing({
    subject: program.status === 'stopped' ? subject : undefined,
    expression: view.place.expression,
    undoScope: [program.stop, view.visit, subject?.isInMemory ? subject.value.from : subject?.reading.label].join(),
    reveal: (span) => setSelection(selectionToReveal(span)),
  });
  const isLoading =
    program.status === 'stopped' && !!view.place.expression && error === undefined && (!isLive || isGridStale);
  useShortcuts(view);
  useEffect(() => onHostEvent('tool', (tool) => view.changeOptions({ tool })), []);

  const shared = subject && { view, subject, isLive, selection, setSelection, editing };
  // Keeps the tool mounted while the view loads a value that the tool opened.
  const lastShared = useRef(shared);
  const forTools = (lastShared.current = shared ?? (error === undefined ? lastShared.current : undefined));
  return (
    <main class={`inspector ${isLoading ? 'loading' : program.status}`}>
      <Header view={view} subject={subject} status={isLoading ? 'loading' : program.status} />
      {subject && view.options.showsOptions && (
        <OptionsBar key={view.visit} view={view} subject={subject} selected={selection && spanOf(selection)} />
      )}
      <ErrorMessage message={error} />
      {lost?.isInMemory && (
        <button class="offer" onClick={() => view.changePlace({ pinned: pinOf(lost) })}>
          Pin to {lost.reading.memoryReference}, where it was
        </button>
      )}
      {shared && (
        <MemoryGrid key={`grid ${view.visit}`} {...shared} program={program} marks={marks} setStale={setStale} />
      )}
      {forTools && (
        <ToolDrawer {...forTools} isLive={isLive && !!shared} revision={program.revision} setMarks={setMarks} />
      )}
    </main>
  );
}

/** The keys that work wherever the focus is. */
function useShortcuts(view: View): void {
  useEffect(() => {
    const focusBox = (): void => document.querySelector<HTMLInputElement>('input.expression')?.select();
    const onKeyDown = (event: KeyboardEvent): void => {
      const withAlt = { ArrowLeft: view.goBack, ArrowRight: view.goForward }[event.key];
      const withCtrl = { f: () => view.changeOptions({ tool: 'search' }), l: focusBox }[event.key];
      const command = event.altKey ? withAlt : event.ctrlKey || event.metaKey ? withCtrl : undefined;
      if (!command) return;
      command();
      event.preventDefault();
      event.stopPropagation();
    };
    document.addEventListener('keydown', onKeyDown);
    return () => document.removeEventListener('keydown', onKeyDown);
  });
}
