import type { VNode } from 'preact';
import { GIANT_WORD, hexDigits, printableCharacters, type ByteOrder } from '../format/words.ts';
import type { Reading } from '../protocol/extent.ts';
import { rowLabel, wordOffsets, type Layout } from './layout.ts';
import { lengthInWords } from './wording.ts';

type Byte = number | undefined;

interface RowProps {
  layout: Layout;
  offset: number;
  /** Undefined while they are being read. */
  bytes: Byte[] | undefined;
  byteOrder: ByteOrder;
}

export function ColumnHeadings({ layout }: { layout: Layout }): VNode {
  return (
    <div class="headings" role="row" aria-rowindex={1}>
      <span class="address" role="columnheader">
        {layout.start === undefined ? 'Offset' : 'Address'}
      </span>
      {wordOffsets(layout).map((offset) => (
        <span key={offset} class="word" role="columnheader">
          +{offset}
        </span>
      ))}
      <span role="columnheader">Text</span>
    </div>
  );
}

export function Row({ layout, offset, bytes = [], byteOrder }: RowProps): VNode {
  return (
    <div class="row" role="row" aria-rowindex={offset / layout.rowBytes + 2}>
      <span class="address" role="rowheader">
        {rowLabel(layout, offset)}
      </span>
      {wordOffsets(layout).map((start) => (
        <Word key={start} bytes={bytes.slice(start, start + GIANT_WORD)} byteOrder={byteOrder} />
      ))}
      <span class="characters" role="cell">
        {bytes.map((byte, index) => (
          <span key={index} class={byteClass(byte)}>
            {printableCharacters([byte])}
          </span>
        ))}
      </span>
    </div>
  );
}

export function EndMark({ reading }: { reading: Reading }): VNode {
  return <div class={`end-mark ${reading.exact ? 'exact' : 'bound'}`}>End of value · {lengthInWords(reading)}</div>;
}

function Word({ bytes, byteOrder }: { bytes: Byte[]; byteOrder: ByteOrder }): VNode {
  const mostSignificantFirst = byteOrder === 'big' ? bytes : bytes.toReversed();
  const title = bytes.includes(undefined) ? '?? is a byte that cannot be read' : undefined;
  return (
    <span class={`word ${byteOrder}`} role="cell" title={title}>
      {bytes.length > 0 && <span class="prefix">0x</span>}
      {mostSignificantFirst.map((byte, index) => (
        <span key={index} class={byteClass(byte)}>
          {hexDigits([byte], byteOrder)}
        </span>
      ))}
    </span>
  );
}

function byteClass(byte: Byte): string | undefined {
  if (byte === undefined) return 'unreadable';
  return byte === 0 ? 'zero' : undefined;
}
