import type { TargetedPointerEvent, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Scroller } from './use-scroller.ts';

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
