import type { VNode } from 'preact';
import { countOf } from '../../format/numbers.ts';
import { printableCharacters } from '../../format/words.ts';
import { clip, holds } from '../subject.ts';
import { classes, CURSOR_ID, selectionHandlers, type GridContext } from './grid-context.ts';
import { positionText, wordOffsets } from './layout.ts';
import { isLine, type ScreenItem, type GridLine } from './lines.ts';
import { captionsOf, Names, Notes } from './names.tsx';
import { isEnclosure } from './use-annotations.ts';
import { byteClasses, Word } from './word.tsx';

export function ColumnHeadings({ grid: { layout } }: { grid: GridContext }): VNode {
  return (
    <div class="headings" role="row">
      <span class="address" role="columnheader">
        {layout.isTight ? '' : layout.showsOffsets ? 'Offset' : 'Address'}
      </span>
      <span class="words">
        {wordOffsets(layout).map((offset) => (
          <span key={offset} class="word" role="columnheader">
            {layout.cellWidth > 2 ? `+${offset}` : ''}
          </span>
        ))}
      </span>
      <span class="text-heading" role="columnheader">
        Text
      </span>
    </div>
  );
}

export function GridItem({ grid, item, isTop }: { grid: GridContext; item: ScreenItem; isTop: boolean }): VNode {
  if (isLine(item)) return <Row grid={grid} line={item} isTop={isTop} />;
  const { reading } = grid.subject;
  return (
    <div class={`mark ${item.kind}-mark ${reading.exact || item.kind === 'start' ? 'exact' : 'bound'}`} role="row">
      <span role="gridcell">
        {item.kind === 'start'
          ? 'Start of value'
          : reading.exact
            ? 'End of value'
            : `End of ${reading.isGuess ? 'the guess' : reading.label}`}
      </span>
    </div>
  );
}

function Row({ grid, line, isTop }: { grid: GridContext; line: GridLine; isTop: boolean }): VNode {
  const { subject, labels, layout, showsNames } = grid;
  const captions = line.kind === 'bytes' ? captionsOf(grid, line, isTop) : [];
  const position = line.base < 0n ? 0n : line.base;
  const isBeyond = subject.reading.source !== 'unknown' && line.from >= subject.value.to;
  const className = classes({
    row: true,
    neighbour: line.from < subject.value.from || isBeyond,
    opens: !isTop && labels.some((label) => isEnclosure(label) && holds(line, label.from)),
  });
  return (
    <div class={className} role="row">
      <span class="address" role="rowheader" title={positionText(subject, position)}>
        {positionText(subject, position, layout.showsOffsets)}
      </span>
      {line.kind === 'fold' ? <Fold grid={grid} line={line} /> : <RowBytes grid={grid} line={line} />}
      <Notes grid={grid} line={line} captions={captions} isTop={isTop} />
      {showsNames && line.kind === 'bytes' && <Names grid={grid} captions={captions} />}
    </div>
  );
}

function RowBytes({ grid, line }: { grid: GridContext; line: GridLine }): VNode {
  const { layout, memory } = grid;
  const bytes = memory.bytesAt(line) ?? [];
  const classNames = byteClasses(grid, line, bytes);
  return (
    <>
      <span class="words">
        {wordOffsets(layout).map((offset) => {
          const start = line.base + BigInt(offset);
          const span = clip({ from: start, to: start + BigInt(layout.wordSize) }, line);
          return <Word key={offset} grid={grid} span={span} start={start} />;
        })}
      </span>
      <span class="characters" role="gridcell" style={{ paddingLeft: `${line.from - line.base}ch` }}>
        {bytes.map((byte, index) => {
          const from = line.from + BigInt(index);
          return (
            <span key={index} class={classNames[index]} {...selectionHandlers(grid, { from, to: from + 1n })}>
              {printableCharacters([byte])}
            </span>
          );
        })}
      </span>
    </>
  );
}

function Fold({ grid, line }: { grid: GridContext; line: GridLine }): VNode {
  const hasCursor = grid.cursor !== undefined && holds(line, grid.cursor.from);
  return (
    <span
      id={hasCursor ? CURSOR_ID : undefined}
      class={classes({ fold: true, cursor: hasCursor })}
      role="gridcell"
      title="Click to unfold"
      onClick={grid.unfold}
    >
      ⋯ {countOf(line.to - line.from, 'zero byte')}
    </span>
  );
}
