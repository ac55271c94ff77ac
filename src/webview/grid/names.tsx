// Labels a line's bytes. Each name appears once: under its digits if it fits, or else in the notes column.
import type { VNode } from 'preact';
import type { Hop } from '../../protocol/memory.ts';
import { clip, holds, overlap, type ByteSpan } from '../span.ts';
import { classes, type GridContext } from './grid-context.ts';
import { wordOffsets } from './layout.ts';
import type { GridLine } from './lines.ts';
import { isEnclosure, type PlacedLabel, type PlacedPointer } from './use-annotations.ts';

/** Names are set this much smaller than digits. styles/grid.css says the same. */
const NAME_SCALE = 0.8;
const [LONGEST_PATH, LONGEST_TIGHT_PATH] = [24, 14];

/** In characters from the first word's left edge. */
interface Bracket {
  left: number;
  right: number;
}

interface Caption {
  label: PlacedLabel;
  brackets: Bracket[];
  /** What goes under the widest bracket, if anything does. */
  under?: string;
  /** What goes in the notes. */
  name?: string;
  value?: string;
  pointer?: PlacedPointer;
}

export function chainText(chain: Hop[]): string {
  return chain.map(({ description }) => description).join(' → ');
}

export function labelText({ name, type, value }: PlacedLabel): string {
  return `${name}${type ? `: ${type}` : ''}${value ? ` = ${value}` : ''}`;
}

/** A long path keeps its end, which is the part that tells it from its neighbours. */
function shortened(path: string, longest: number): string {
  const ends = Array.from(path.matchAll(/[.[%]/g), ({ index }) => `…${path.slice(index).replace(/^\./, '')}`);
  return [path, ...ends].find((each) => each.length <= longest) ?? ends.at(-1) ?? path;
}

export function captionsOf(grid: GridContext, line: GridLine, isTop: boolean): Caption[] {
  const labels = grid.showsNames ? grid.labels.filter((label) => !isEnclosure(label) && overlap(label, line)) : [];
  const isAlone = labels.filter(({ kind }) => kind !== 'padding').length === 1;
  const longest = grid.layout.isTight ? LONGEST_TIGHT_PATH : LONGEST_PATH;
  return labels.map((label): Caption => {
    const brackets = bracketsOf(grid, line, clip(label, line));
    const fits = (text: string): boolean =>
      brackets.some(({ left, right }) => text.length * NAME_SCALE + 0.3 <= right - left);
    // A label that starts above the screen is repeated on the top line, for context.
    if (!holds(line, label.from) && !isTop) return { label, brackets };
    const name = label.kind === 'return' ? label.name.replace(/\+\d+(?= at )/, '') : shortened(label.name, longest);
    if (label.kind === 'padding') return { label, brackets, under: fits(name) ? name : undefined };

    // No pointer chain for a return address or a library string or pointer: the name or value already shows the target.
    const leadsOn = label.kind !== 'return' && (label.isPointer ?? label.value === undefined);
    const pointer = leadsOn ? grid.pointers.find(({ from, to }) => from === label.from && to === label.to) : undefined;
    const value = pointer ? undefined : label.isPointer && label.value === '0x0' ? 'null' : label.value;
    if ((isAlone || (!value && !pointer)) && fits(name)) return { label, brackets, under: name, value, pointer };
    return value && fits(`${name} ${value}`)
      ? { label, brackets, under: `${name} ${value}` }
      : { label, brackets, name, value, pointer };
  });
}

/** Under a line's words: a bracket for each name, spanning just the digits of its own bytes. */
export function Names({ grid, captions }: { grid: GridContext; captions: Caption[] }): VNode {
  return (
    <div class="names" aria-hidden>
      {captions.flatMap(({ label, brackets, under }) => {
        const widest = brackets.toSorted((a, b) => b.right - b.left - (a.right - a.left))[0];
        return brackets.map((bracket) => (
          <span
            key={bracket.left}
            class={`name ${label.kind}`}
            style={{ left: `${bracket.left}ch`, width: `${bracket.right - bracket.left}ch` }}
            title={labelText(label)}
            data-name={label.name}
            {...handlersFor(grid, label)}
          >
            <span>{bracket === widest && under}</span>
          </span>
        ));
      })}
    </div>
  );
}

/** A click selects a member's bytes, and a double click edits it in its own type. */
function handlersFor(
  grid: GridContext,
  label: PlacedLabel,
): Record<'onPointerDown' | 'onDblClick', (event: MouseEvent) => void> {
  return {
    onPointerDown: ({ button, shiftKey }) => {
      if (button === 0) grid.selectBytes(label, shiftKey);
    },
    onDblClick: () => grid.startEditing(label),
  };
}

/** Beside a line: the frames and blocks that begin on it, its members' values, and what its pointers reach. */
export function Notes({
  grid,
  line,
  captions,
  isTop,
}: {
  grid: GridContext;
  line: GridLine;
  captions: Caption[];
  isTop: boolean;
}): VNode {
  const { subject, labels, pointers, layout, showsNames } = grid;
  // The header already names the enclosing frame or block, unless the value is the stack itself.
  const isInHeader = (label: PlacedLabel): boolean =>
    isTop && line.from === subject.value.from && holds(label, line.from) && subject.reading.source !== 'mapping';
  const enclosures = labels.filter(
    (label) =>
      isEnclosure(label) &&
      !isInHeader(label) &&
      (holds(line, label.from) || (isTop && showsNames && holds(label, line.from))),
  );
  const isInCaption = (pointer: PlacedPointer): boolean =>
    captions.some(
      ({ label, ...caption }) =>
        caption.pointer === pointer ||
        (overlap(label, pointer) && (label.kind === 'return' || isFullyDescribed(label))),
    );
  return (
    <span class={classes({ notes: true, hidden: layout.isTight && !showsNames })} role="gridcell">
      {enclosures.map(({ kind, from, name }) => (
        <span key={`${kind}${from}`} class="enclosure" title={name}>
          {name}
        </span>
      ))}
      {captions
        .filter(({ name, value, pointer }) => name ?? value ?? pointer)
        .map(({ label, name, value, pointer }) => (
          <span key={label.from} class={`note ${label.kind}`} title={labelText(label)} {...handlersFor(grid, label)}>
            {name && <span class="member-name">{name} </span>}
            {value && <span class="value">{value}</span>}
            {pointer && <Chain grid={grid} pointer={pointer} />}
          </span>
        ))}
      {pointers
        .filter((pointer) => holds(line, pointer.from) && !isInCaption(pointer))
        .map((pointer) => (
          <Chain key={pointer.from} grid={grid} pointer={pointer} />
        ))}
    </span>
  );
}

/** Whether the value makes pointer notes redundant. An array of bytes may still contain pointers. */
function isFullyDescribed({ value, type, isPointer }: PlacedLabel): boolean {
  return value !== undefined && !isPointer && !type?.endsWith(']');
}

function Chain({ grid, pointer: { chain, expression } }: { grid: GridContext; pointer: PlacedPointer }): VNode {
  return (
    <span class="chain" title={chainText(chain)}>
      {chain.map(({ address, description }, step) => (
        <span
          key={step}
          class="hop"
          role="button"
          onPointerDown={(event) => event.stopPropagation()}
          onClick={() => grid.follow((step === 0 && expression) || address)}
        >
          → {description}
        </span>
      ))}
    </span>
  );
}

/**
 * The brackets under some bytes. A little-endian word has its first byte on the right, so one range may need several.
 */
function bracketsOf({ layout, format, byteOrder }: GridContext, line: GridLine, bytes: ByteSpan): Bracket[] {
  const { wordSize, cellWidth, cellGap, prefixWidth: prefix } = layout;
  const perByte = (cellWidth - prefix) / wordSize;
  const isReversed = byteOrder === 'little' && !format.inMemoryOrder;
  const brackets: Bracket[] = [];
  wordOffsets(layout).forEach((offset, column) => {
    const first = Math.max(Number(bytes.from - line.base) - offset, 0);
    const end = Math.min(Number(bytes.to - line.base) - offset, wordSize);
    if (first >= end) return;
    const [near, far] = isReversed ? [wordSize - end, wordSize - first] : [first, end];
    const edge = column * (cellWidth + cellGap);
    const bracket = { left: edge + (near === 0 ? 0 : prefix + near * perByte), right: edge + prefix + far * perByte };
    const last = brackets.at(-1);
    if (last && Math.abs(bracket.left - cellGap - last.right) < 0.01) last.right = bracket.right;
    else brackets.push(bracket);
  });
  return brackets;
}
