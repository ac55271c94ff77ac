// The grid's scroll position and scrollbar.
import type { TargetedPointerEvent, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { holds, larger, smaller, type ByteSpan } from '../span.ts';
import type { View } from '../use-view.ts';
import { isLine, lineAt, moveByLines, screenful, topEndingAt, type GridGeometry, type ScreenItem } from './lines.ts';

/** How far the scrollbar reaches into a value of unknown length. */
const UNKNOWN_SPAN = 1n << 32n;
/** A fraction of a span is taken in this many steps, so that it can be done in `bigint`. */
const STEPS = 1_000_000;

export interface Scroller {
  items: ScreenItem[];
  rows: number;
  /** What the scrollbar covers, and where Home and End go. */
  scrollRange: ByteSpan;
  /** The scroll position and the visible fraction of that range, both from 0 to 1. */
  progress: number;
  visibleFraction: number;
  scrollToFraction: (fraction: number) => void;
  /** Scrolls no further than it has to. */
  scrollIntoView: (position: bigint, isJump?: boolean) => void;
  onWheel: (event: WheelEvent) => void;
}

/** Memory around the value stays hidden until the user scrolls past either end, or `showsTail` is set. */
export function useScroller(
  view: View,
  geometry: GridGeometry,
  rows: number,
  rowHeight: number,
  showsTail: boolean,
  cursor: bigint | undefined,
): Scroller {
  const { value, hasEnd, limit } = geometry;
  const [wentPast, setWentPast] = useState(false);
  const partialRow = useRef(0);
  const scrollRange = hasEnd ? value : { from: value.from, to: smaller(value.from + UNKNOWN_SPAN, limit) };
  const lastTop =
    scrollRange.to > scrollRange.from
      ? larger(topEndingAt(geometry, scrollRange.to - 1n, rows), value.from)
      : value.from;

  const wanted = value.from + BigInt(view.place.scroll ?? 0);
  const top = wanted === value.from ? wanted : lineAt(geometry, larger(smaller(wanted, limit - 1n), 0n)).from;
  const items = screenful(
    geometry,
    top,
    rows,
    showsTail || wentPast || top < value.from || top >= value.to + BigInt(top === value.from),
  );
  const lines = items.filter(isLine);

  // Several wheel events can come between two renders.
  const latestTop = useRef(top);
  latestTop.current = top;
  function scrollTo(position: bigint, isPast: boolean): void {
    latestTop.current = position;
    view.changePlace({ scroll: String(position - value.from) });
    setWentPast(isPast);
  }

  // The grid shrinks for the footer's details. The cursor stays in sight, or else the value's end, if it was.
  const anchor = useRef<{ top: bigint; position: bigint } | undefined>(undefined);
  useLayoutEffect(() => {
    if (anchor.current?.top !== top || rows === 0) return;
    if (topEndingAt(geometry, anchor.current.position, rows) > top) scrollIntoView(anchor.current.position);
  }, [rows]);
  useLayoutEffect(() => {
    const isAtEnd = top === lastTop && top > value.from && !wentPast;
    const isCursorShown = cursor !== undefined && lines.some((line) => holds(line, cursor));
    const position = isCursorShown ? cursor : isAtEnd ? scrollRange.to - 1n : undefined;
    anchor.current = position === undefined ? undefined : { top, position };
  });

  function onWheel(event: WheelEvent): void {
    if (event.ctrlKey || event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    const rowsPerPixelLineAndPage = [1 / rowHeight, 1, rows];
    const distance = partialRow.current + event.deltaY * (rowsPerPixelLineAndPage[event.deltaMode] ?? 1);
    partialRow.current = distance % 1;
    if (Math.abs(distance) < 1 || limit === 0n) return;
    const farthest = topEndingAt(geometry, limit - 1n, rows);
    const next = smaller(moveByLines(geometry, latestTop.current, Math.trunc(distance)), farthest);
    scrollTo(next, wentPast || next < value.from || next > lastTop);
  }

  function scrollIntoView(position: bigint, isJump = false): void {
    const isPast = !holds(value, position) || (wentPast && !isJump);
    const lowest = topEndingAt(geometry, position, rows);
    const next = position < top ? lineAt(geometry, position).from : larger(top, lowest);
    scrollTo(isPast ? next : larger(smaller(next, lastTop), value.from), isPast);
  }

  const travel = lastTop - value.from;
  const visibleBytes = (lines.at(-1)?.to ?? top) - top;
  return {
    items,
    rows,
    scrollRange,
    progress: travel > 0n ? Math.min(Math.max(Number(top - value.from) / Number(travel), 0), 1) : 0,
    visibleFraction: travel > 0n ? Math.min(Number(visibleBytes) / Number(scrollRange.to - scrollRange.from), 0.9) : 1,
    scrollToFraction(fraction) {
      const steps = BigInt(Math.round(Math.min(Math.max(fraction, 0), 1) * STEPS));
      scrollTo(value.from + (travel * steps) / BigInt(STEPS), false);
    },
    scrollIntoView,
    onWheel,
  };
}

export function Scrollbar({ scroller, controls }: { scroller: Scroller; controls: string }): VNode | null {
  const thumb = useRef<HTMLDivElement>(null);
  /** The pointer's distance from the top of the thumb during a drag. */
  const grip = useRef(0);
  if (scroller.visibleFraction === 1) return null;

  function drag({ currentTarget: track, pointerId, clientY }: TargetedPointerEvent<HTMLElement>): void {
    if (!thumb.current || !track.hasPointerCapture(pointerId)) return;
    const { top, height } = track.getBoundingClientRect();
    scroller.scrollToFraction((clientY - grip.current - top) / Math.max(height - thumb.current.offsetHeight, 1));
  }

  function grab(event: TargetedPointerEvent<HTMLElement>): void {
    if (!thumb.current || event.button !== 0) return;
    const { top, height } = thumb.current.getBoundingClientRect();
    const isOnThumb = event.target === thumb.current;
    grip.current = isOnThumb ? event.clientY - top : height / 2;
    event.currentTarget.setPointerCapture(event.pointerId);
    if (!isOnThumb) drag(event);
  }

  const progress = 100 * scroller.progress;
  return (
    <div
      class="scrollbar"
      role="scrollbar"
      aria-label="Position in the value"
      aria-controls={controls}
      aria-valuenow={Math.round(progress)}
      onPointerDown={grab}
      onPointerMove={drag}
    >
      <div
        ref={thumb}
        class="thumb"
        style={{ height: `${100 * scroller.visibleFraction}%`, top: `${progress}%`, translate: `0 ${-progress}%` }}
      />
    </div>
  );
}
