// Draws the grid's rows: addresses, words and text.
import type { VNode } from 'preact';
import { CELL_FORMATS } from '../../format/cells.ts';
import { countOf } from '../../format/numbers.ts';
import { hexDigits, printableCharacters } from '../../format/words.ts';
import type { Byte } from '../host.ts';
import { clip, holds, overlap, type ByteSpan } from '../span.ts';
import { ValueEditor } from '../widgets.tsx';
import { classes, CURSOR_ID, selectionHandlers, type GridContext } from './grid-context.ts';
import { positionText, wordOffsets } from './layout.ts';
import { isLine, type GridLine, type ScreenItem } from './lines.ts';
import { captionsOf, chainText, labelText, Names, Notes } from './names.tsx';
import { isEnclosure, targetOf } from './use-annotations.ts';

const LARGEST_WORD = 16;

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

/** The CSS classes of each byte in a span, for both the word and text columns. */
function byteClasses({ memory, selected, marks }: GridContext, span: ByteSpan, bytes: Byte[]): string[] {
  const old = memory.oldBytesAt(span);
  const hits = marks.filter((mark) => overlap(mark, span));
  return bytes.map((byte, index) =>
    classes({
      hit: hits.some((hit) => holds(hit, span.from + BigInt(index))),
      unreadable: byte === undefined,
      zero: byte === 0,
      changed: old && old[index] !== byte,
      selected: selected && holds(selected, span.from + BigInt(index)),
    }),
  );
}

/** `span` is the part of the word that is on this line, and `start` is where the whole word starts. */
function Word({ grid, span, start }: { grid: GridContext; span: ByteSpan; start: bigint }): VNode {
  const { format, byteOrder, memory, cursor } = grid;
  const bytes = span.from < span.to ? memory.bytesAt(span) : undefined;
  if (!bytes) return <span class="word" role="gridcell" />;

  const hasCursor = cursor !== undefined && holds(span, cursor.from);
  const pointer = grid.pointers.find((each) => each.from === span.from && each.to === span.to);
  const isReversed = byteOrder === 'little' && !format.inMemoryOrder;
  const classNames = byteClasses(grid, span, bytes);
  const text = format.show(bytes, byteOrder);
  const details = describeWord(grid, span);
  const target = pointer && targetOf(pointer);
  return (
    <span
      id={hasCursor ? CURSOR_ID : undefined}
      // Aligns a partial word's bytes with the same bytes of the words above.
      class={classes({
        word: true,
        right: isReversed === (span.from === start),
        cursor: hasCursor,
        pointer: !!pointer,
      })}
      role="gridcell"
      aria-selected={classNames.some((className) => className.includes('selected'))}
      aria-label={[text, ...details].join('. ')}
      title={details.join('\n') || undefined}
      {...selectionHandlers(grid, span)}
      onClick={(event) => target && (event.ctrlKey || event.metaKey) && grid.follow(target)}
      onDblClick={() => grid.startEditing()}
    >
      {hasCursor && grid.editor ? (
        <ValueEditor {...grid.editor} finish={grid.finishEditing} />
      ) : format === CELL_FORMATS.hex || format.inMemoryOrder ? (
        <ByteByByte bytes={bytes} classNames={classNames} isHex={!format.inMemoryOrder} isReversed={isReversed} />
      ) : (
        <span class={wordClasses(classNames)}>{text}</span>
      )}
    </span>
  );
}

function ByteByByte(props: { bytes: Byte[]; classNames: string[]; isHex: boolean; isReversed: boolean }): VNode {
  const { bytes, classNames, isHex, isReversed } = props;
  const spans = bytes.map((byte, index) => (
    <span key={index} class={classNames[index]}>
      {isHex ? hexDigits([byte], 'big') : printableCharacters([byte])}
    </span>
  ));
  return (
    <>
      {isHex && <span class="prefix">0x</span>}
      {isReversed ? spans.reverse() : spans}
    </>
  );
}

/** The classes of a whole word: `zero` if every byte has it, and each other class if any byte has it. */
function wordClasses(classNames: string[]): string {
  const any = (name: string): boolean => classNames.some((className) => className.includes(name));
  const zero = classNames.every((className) => className.includes('zero'));
  return classes({
    zero,
    unreadable: any('unreadable'),
    changed: any('changed'),
    selected: any('selected'),
    hit: any('hit'),
  });
}

/** For the tooltip, the footer and a screen reader. */
export function describeWord({ memory, labels, pointers, format, byteOrder }: GridContext, span: ByteSpan): string[] {
  // A fold can be any length.
  const [bytes = [], old] = span.to - span.from > LARGEST_WORD ? [] : [memory.bytesAt(span), memory.oldBytesAt(span)];
  return [
    ...(bytes.includes(undefined) ? ['Some of its bytes cannot be read'] : []),
    ...(old?.some((byte, index) => byte !== bytes[index]) ? [`Was ${format.show(old, byteOrder)}`] : []),
    ...labels.filter((label) => (isEnclosure(label) ? holds(span, label.from) : overlap(label, span))).map(labelText),
    ...pointers.filter((pointer) => overlap(pointer, span)).map(({ chain }) => `Points to ${chainText(chain)}`),
  ];
}
