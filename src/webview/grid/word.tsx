import type { VNode } from 'preact';
import { CELL_FORMATS } from '../../format/cells.ts';
import { hexDigits, printableCharacters } from '../../format/words.ts';
import type { Byte } from '../read.ts';
import { holds, overlap, type ByteSpan } from '../subject.ts';
import { ValueEditor } from '../value-editor.tsx';
import { classes, CURSOR_ID, selectionHandlers, type GridContext } from './grid-context.ts';
import { chainText, labelText } from './names.tsx';
import { isEnclosure, targetOf } from './use-annotations.ts';

const LARGEST_WORD = 16;

/** The CSS classes of each byte in a span, for both the word and text columns. */
export function byteClasses({ memory, selected, marks }: GridContext, span: ByteSpan, bytes: Byte[]): string[] {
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
export function Word({ grid, span, start }: { grid: GridContext; span: ByteSpan; start: bigint }): VNode {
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
