import type { VNode } from 'preact';
import { countOf } from '../format/numbers.ts';
import { positionText } from './grid/layout.ts';
import { isLine } from './grid/lines.ts';
import type { Editing } from './grid/use-editing.ts';
import type { Grid } from './grid/use-grid.ts';
import type { View } from './use-view.ts';

export function Footer({ grid, view, editing }: { grid: Grid; view: View; editing: Editing }): VNode {
  const { layout, byteOrder, subject } = grid.context;
  const error = editing.error ?? grid.error;
  const isTargets = byteOrder === subject.extent.byteOrder;
  const switchOrder = (): void =>
    view.changeOptions({ byteOrder: isTargets ? (byteOrder === 'big' ? 'little' : 'big') : undefined });
  return (
    <footer>
      {error === undefined ? (
        <span class="position">{positionInWords(grid)}</span>
      ) : (
        <span class="problem" role="alert">
          {error}
        </span>
      )}
      {editing.canUndo && (
        <button class="quiet" onClick={editing.undo}>
          Undo
        </button>
      )}
      <button class="quiet byte-order" title="Switch the byte order" onClick={switchOrder}>
        {layout.wordSize}-byte words, {byteOrder}-endian{isTargets ? '' : " (not the target's)"}
      </button>
    </footer>
  );
}

function positionInWords({ context: { selected, subject }, scroller }: Grid): string {
  const start = subject.value.from;
  if (selected) {
    const { from, to } = selected;
    return `${countOf(to - from, 'byte')} at ${positionText(subject, from)}, offset ${from - start}`;
  }
  const lines = scroller.items.filter(isLine);
  const [first, last] = [lines[0], lines.at(-1)];
  return first && last ? `Bytes ${first.from - start} to ${last.to - start - 1n}` : '';
}
