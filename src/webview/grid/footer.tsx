// The grid's footer: details of the word at the cursor, Go To, Undo and the byte order.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CELL_FORMATS, type WordSize } from '../../format/cells.ts';
import { countOf, parseAddress } from '../../format/numbers.ts';
import { overlap } from '../span.ts';
import type { Subject } from '../subject.ts';
import { ValueEditor } from '../widgets.tsx';
import { positionText } from './layout.ts';
import { describeWord } from './rows.tsx';
import type { Grid, GridProps } from './use-grid.ts';

const ELEMENT_NAMES = { single: 'floats', double: 'doubles', signed: 'integers', unsigned: 'integers' } as Partial<
  Record<string, string>
>;

export function Footer({ grid, props, problem }: { grid: Grid; props: GridProps; problem: string | undefined }): VNode {
  const { view, editing } = props;
  const { context } = grid;
  const { layout, byteOrder, subject, selected, cursor } = context;
  const error = problem ?? (context.editor ? undefined : editing.error) ?? grid.error;
  const isTargetOrder = byteOrder === subject.extent.byteOrder;
  const switchOrder = (): void =>
    view.changeOptions({ byteOrder: isTargetOrder ? (byteOrder === 'big' ? 'little' : 'big') : undefined });
  // Shows what a row truncates, so that it can be read without a mouse.
  const details = cursor ? describeWord(context, cursor).join(' · ') : '';
  return (
    <footer>
      {details && <p class="details">{details}</p>}
      {error !== undefined && (
        <p class="problem" role="alert">
          {error}
        </p>
      )}
      {grid.isGoingTo ? (
        <GoTo subject={subject} finish={grid.goTo} />
      ) : (
        <button class="quiet position" title="Go to an offset or an address (Ctrl+G)" onClick={context.startGoingTo}>
          {selected
            ? `${countOf(selected.to - selected.from, 'byte')} at ${positionText(subject, selected.from)}, offset ${selected.from - subject.value.from}`
            : 'Go to…'}
        </button>
      )}
      {editing.canUndo && (
        <button class="quiet" onClick={editing.undo}>
          Undo
        </button>
      )}
      <AsElements grid={grid} props={props} />
      <button
        class="quiet byte-order"
        title={`${layout.wordSize}-byte words. Click to switch the byte order.`}
        onClick={switchOrder}
      >
        {byteOrder}-endian{isTargetOrder ? '' : " (not the target's)"}
      </button>
    </footer>
  );
}

/** A button that switches between giant words and an array's own element type. */
function AsElements({ grid: { context }, props: { view } }: { grid: Grid; props: GridProps }): VNode | null {
  const own = context.labels.filter(
    (label) => label.kind !== 'block' && label.kind !== 'frame' && overlap(label, context.subject.value),
  );
  const [first] = own;
  if (!first?.format || !own.every(({ kind, type }) => kind === 'element' && type === first.type)) return null;
  const wordSize = Number(first.to - first.from) as WordSize;
  const isShown = context.format === CELL_FORMATS[first.format] && context.layout.wordSize === wordSize;
  const { format } = first;
  return (
    <button
      class="link as-elements"
      onClick={() => view.changeOptions(isShown ? { format: 'hex', wordSize: 8 } : { format, wordSize })}
    >
      Show as {isShown ? 'giant words' : ELEMENT_NAMES[format]}
    </button>
  );
}

function GoTo({ subject, finish }: { subject: Subject; finish: (position?: bigint) => void }): VNode {
  const [error, setError] = useState<string>();
  const submit = (text: string | undefined): void => {
    const position = text?.trim() ? positionIn(subject, text) : undefined;
    if (!text?.trim() || (position !== undefined && position >= 0n && position < subject.limit)) finish(position);
    else
      setError(
        position === undefined
          ? `"${text}" is no offset or address. Try 128, +0x80 or 0x7ffff7dd0000.`
          : 'There are no bytes there.',
      );
  };
  return (
    <span class="position">
      <ValueEditor label="Offset or address" text="" error={error} finish={submit} />
    </span>
  );
}

/** A number in hex is an address, unless it has a sign or is small enough to be an offset into the value. */
function positionIn({ value, isInMemory }: Subject, text: string): bigint | undefined {
  const [, sign, digits = ''] = /^([-+]?)(.*)$/s.exec(text.replace(/[\s_,]/g, '')) ?? [];
  const hex = parseAddress(digits);
  const number = hex ?? (/^\d+$/.test(digits) ? BigInt(digits) : undefined);
  if (number === undefined) return undefined;
  const isOwnAddress = value.from <= number && number < value.to;
  const isAddress = isInMemory && !sign && hex !== undefined && (isOwnAddress || number >= value.to - value.from);
  return isAddress ? number : value.from + (sign === '-' ? -number : number);
}
