import type { TargetedPointerEvent, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Scroller } from './use-scroller.ts';

export function Scrollbar({ scroller, controls }: { scroller: Scroller; controls: string }): VNode | null {
  const { topRow, lastTopRow, visibleRows, scrollTo } = scroller;
  const thumb = useRef<HTMLDivElement>(null);
  /** How far below the top of the thumb the pointer holds it. */
  const grip = useRef(0);
  if (lastTopRow === 0) return null;

  function drag({ currentTarget: track, pointerId, clientY }: TargetedPointerEvent<HTMLElement>): void {
    if (!thumb.current || !track.hasPointerCapture(pointerId)) return;
    const { top, height } = track.getBoundingClientRect();
    const travel = Math.max(height - thumb.current.offsetHeight, 1);
    scrollTo(Math.round(((clientY - grip.current - top) / travel) * lastTopRow));
  }

  function grab(event: TargetedPointerEvent<HTMLElement>): void {
    if (!thumb.current || event.button !== 0) return;
    const { top, height } = thumb.current.getBoundingClientRect();
    const isOnThumb = event.target === thumb.current;
    grip.current = isOnThumb ? event.clientY - top : height / 2;
    event.currentTarget.setPointerCapture(event.pointerId);
    if (!isOnThumb) drag(event);
  }

  const progress = (100 * topRow) / lastTopRow;
  const share = (100 * visibleRows) / (lastTopRow + visibleRows);
  return (
    <div
      class="scrollbar"
      role="scrollbar"
      aria-controls={controls}
      aria-valuenow={Math.round(progress)}
      onPointerDown={grab}
      onPointerMove={drag}
    >
      <div
        ref={thumb}
        class="thumb"
        style={{ height: `${share}%`, top: `${progress}%`, translate: `0 ${-progress}%` }}
      />
    </div>
  );
}
