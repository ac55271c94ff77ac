import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { CELL_FORMATS } from '../../format/cells.ts';
import { hexDigits, printableCharacters } from '../../format/words.ts';
import type { Byte } from '../read.ts';
import { holds, overlap, type Span } from '../subject.ts';
import { classes, CURSOR_ID, selecting, type GridContext } from './grid-context.ts';
import { chainText } from './notes.tsx';
import { isEnclosure } from './use-annotations.ts';

/** How each byte of a span looks, wherever it is drawn. */
export function byteClasses({ memory, selected }: GridContext, span: Span, bytes: Byte[]): string[] {
  const old = memory.oldBytesAt(span);
  return bytes.map((byte, index) =>
    classes({
      unreadable: byte === undefined,
      zero: byte === 0,
      changed: old && old[index] !== byte,
      selected: selected && holds(selected, span.from + BigInt(index)),
    }),
  );
}

/** `span` is the part of the word that is on this line, and `start` is where the whole word starts. */
export function Word({ grid, span, start }: { grid: GridContext; span: Span; start: bigint }): VNode {
  const { format, byteOrder, memory, cursor } = grid;
  const bytes = span.from < span.to ? memory.bytesAt(span) : undefined;
  if (!bytes) return <span class="word" role="gridcell" />;

  const hasCursor = cursor !== undefined && holds(span, cursor.from);
  const pointer = grid.pointers.find((each) => each.from === span.from && each.to === span.to);
  const isReversed = byteOrder === 'little' && !format.inMemoryOrder;
  const looks = byteClasses(grid, span, bytes);
  const text = format.show(bytes, byteOrder);
  const details = describeWord(grid, span, bytes);
  const target = pointer?.chain[0]?.address;
  return (
    <span
      id={hasCursor ? CURSOR_ID : undefined}
      // A partial word keeps its bytes under those of the same rank in the words above.
      class={classes({
        word: true,
        right: isReversed === (span.from === start),
        cursor: hasCursor,
        pointer: !!pointer,
      })}
      role="gridcell"
      aria-selected={looks.some((look) => look.includes('selected'))}
      aria-label={[text, ...details].join('. ')}
      title={details.join('\n') || undefined}
      {...selecting(grid, span)}
      onClick={(event) => target && (event.ctrlKey || event.metaKey) && grid.follow(target)}
      onDblClick={grid.startEditing}
    >
      {hasCursor && grid.isEditing ? (
        <WordEditor text={text} finish={grid.finishEditing} />
      ) : format === CELL_FORMATS.hex || format.inMemoryOrder ? (
        <ByteByByte bytes={bytes} looks={looks} isHex={!format.inMemoryOrder} isReversed={isReversed} />
      ) : (
        <span class={wordLook(looks)}>{text}</span>
      )}
    </span>
  );
}

function ByteByByte(props: { bytes: Byte[]; looks: string[]; isHex: boolean; isReversed: boolean }): VNode {
  const { bytes, looks, isHex, isReversed } = props;
  const spans = bytes.map((byte, index) => (
    <span key={index} class={looks[index]}>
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

/** A number is zero if all its bytes are, and anything else if any of them is. */
function wordLook(looks: string[]): string {
  const any = (name: string): boolean => looks.some((look) => look.includes(name));
  const zero = looks.every((look) => look.includes('zero'));
  return classes({ zero, unreadable: any('unreadable'), changed: any('changed'), selected: any('selected') });
}

/** For the tooltip and for a screen reader. */
function describeWord(
  { memory, labels, pointers, format, byteOrder }: GridContext,
  span: Span,
  bytes: Byte[],
): string[] {
  const old = memory.oldBytesAt(span);
  return [
    ...(bytes.includes(undefined) ? ['Some of its bytes cannot be read'] : []),
    ...(old?.some((byte, index) => byte !== bytes[index]) ? [`Was ${format.show(old, byteOrder)}`] : []),
    ...labels
      .filter((label) => !isEnclosure(label) && overlap(label, span))
      .map(({ name, type }) => (type ? `${name}: ${type}` : name)),
    ...pointers.filter((pointer) => overlap(pointer, span)).map(({ chain }) => `Points to ${chainText(chain)}`),
  ];
}

function WordEditor({ text, finish }: { text: string; finish: GridContext['finishEditing'] }): VNode {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    input.current?.focus();
    input.current?.select();
  }, []);
  return (
    <input
      ref={input}
      class="word-editor"
      aria-label="New value"
      defaultValue={text}
      spellcheck={false}
      onPointerDown={(event) => event.stopPropagation()}
      onKeyDown={({ key, currentTarget }) => {
        if (key === 'Enter' || key === 'Escape') finish(key === 'Enter' ? currentTarget.value : undefined);
      }}
    />
  );
}
