import type { VNode } from 'preact';
import type { Hop } from '../../protocol/memory.ts';
import { holds } from '../subject.ts';
import type { GridContext } from './grid-context.ts';
import type { Line } from './lines.ts';
import { isEnclosure } from './use-annotations.ts';

export function chainText(chain: Hop[]): string {
  return chain.map(({ description }) => description).join(' → ');
}

/** Beside a line: the frames and blocks that begin on it, names too long for their bytes, and what its pointers reach. */
export function Notes({ grid, line, isTop }: { grid: GridContext; line: Line; isTop: boolean }): VNode {
  // One that began further up is named on the top line, so that the user always knows where they are.
  const enclosures = grid.labels.filter(
    (label) => isEnclosure(label) && (holds(line, label.from) || (isTop && holds(label, line.from))),
  );
  const { cellWidth, wordSize } = grid.layout;
  const cramped = grid.labels.filter(
    ({ kind, name, from, to }) =>
      grid.showsNames &&
      (kind === 'member' || kind === 'variable') &&
      holds(line, from) &&
      name.length > (Number(to - from) * cellWidth) / wordSize,
  );
  return (
    <span class="notes" role="gridcell">
      {cramped.length > 0 && <span class="cramped">{cramped.map(({ name }) => name).join(', ')}</span>}
      {grid.pointers
        .filter(({ from }) => holds(line, from))
        .map(({ from, chain }) => (
          <span key={from} class="chain" title={chainText(chain)}>
            {chain.map(({ address, description }, step) => (
              <button key={step} class="hop" tabIndex={-1} onClick={() => grid.follow(address)}>
                → {description}
              </button>
            ))}
          </span>
        ))}
      {enclosures.map(({ kind, from, name }) => (
        <span key={`${kind}${from}`} class="enclosure">
          {name}
        </span>
      ))}
    </span>
  );
}
