// The view's state: its expression, options and history, saved at each change.
import { useEffect, useState } from 'preact/hooks';
import { editor, request } from './host.ts';
import type { Options, SavedView, ViewPlace } from './saved-view.ts';

const LONGEST_HISTORY = 100;

/** A view's expression and options, with its back and forward history. */
export interface View extends SavedView {
  /** Grows with each move to another place. */
  visit: number;
  open: (expression: string) => void;
  goBack: () => void;
  goForward: () => void;
  changePlace: (changes: Partial<ViewPlace>) => void;
  changeOptions: (changes: Partial<Options>) => void;
}

export function useView(initial: SavedView): View {
  const [saved, setSaved] = useState(initial);
  const [visit, setVisit] = useState(0);
  const { place, back, forward } = saved;

  useEffect(() => void editor.setState(saved), [saved]);
  useEffect(() => void request('showing', place.expression), [place.expression]);

  function moveTo(next: ViewPlace | undefined, history: Pick<SavedView, 'back' | 'forward'>): void {
    if (!next) return;
    setSaved({ ...saved, ...history, place: next });
    setVisit(visit + 1);
  }

  return {
    ...saved,
    visit,
    open: (expression) =>
      moveTo({ expression }, { back: place.expression ? [...back, place].slice(-LONGEST_HISTORY) : back, forward: [] }),
    goBack: () => moveTo(back.at(-1), { back: back.slice(0, -1), forward: [...forward, place] }),
    goForward: () => moveTo(forward.at(-1), { back: [...back, place], forward: forward.slice(0, -1) }),
    changePlace: (changes) => setSaved((now) => ({ ...now, place: { ...now.place, ...changes } })),
    changeOptions: (changes) => setSaved((now) => ({ ...now, options: { ...now.options, ...changes } })),
  };
}
