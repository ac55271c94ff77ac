import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { ElementType } from '../../format/elements.ts';
import type { PlotReply } from '../../protocol/tools.ts';
import { CHART_HEIGHT, geometryOf, type Point } from './chart-geometry.ts';
import { indexAfterKey } from './steps.ts';

interface ChartProps {
  plot: PlotReply;
  element: ElementType;
  pick: (index: number) => void;
}

/** A line with a cursor on one of its points. To a screen reader it is a slider over the elements. */
export function Chart({ plot: { buckets, elements }, element, pick }: ChartProps): VNode {
  const { points, lowest, highest, path, yOf } = useMemo(() => geometryOf(buckets), [buckets]);
  const [chosen, setChosen] = useState<Point>();
  const cursor = points.find(({ index }) => index === chosen?.index) ?? highest;
  const valueOf = ({ value }: Point): string => showValue(value, element);

  /** Nearest on screen, so that a spike one pixel wide can be hit. */
  function nearestTo({ currentTarget, clientX, clientY }: MouseEvent): Point {
    const { left, top, width, height } = (currentTarget as Element).getBoundingClientRect();
    const distance = (point: Point): number =>
      Math.hypot(
        left + ((point.slot + 0.5) / buckets.length) * width - clientX,
        top + (yOf(point) / CHART_HEIGHT) * height - clientY,
      );
    return points.reduce((best, point) => (distance(point) < distance(best) ? point : best));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const at = points.indexOf(cursor);
    const toExtremes = { ArrowUp: points.indexOf(highest) - at, ArrowDown: points.indexOf(lowest) - at };
    const next = indexAfterKey(event, at, points.length, {
      ArrowLeft: -1,
      ArrowRight: 1,
      PageUp: -50,
      PageDown: 50,
      ...toExtremes,
    });
    if (next !== undefined) setChosen(points[next]);
    else if (event.key === 'Enter') pick(cursor.index);
  }

  const readout = `[${cursor.index}] = ${valueOf(cursor)}`;
  return (
    <div class="chart">
      <div class="scale muted">
        <span>{valueOf(highest)}</span>
        <span>{valueOf(lowest)}</span>
      </div>
      <div
        class="area"
        role="slider"
        tabIndex={0}
        aria-label={`Line plot, from ${valueOf(lowest)} at element ${lowest.index} to ${valueOf(highest)} at element ${highest.index}`}
        aria-description="Up and Down go to the extremes. Enter reveals the element."
        aria-valuemin={0}
        aria-valuemax={elements - 1}
        aria-valuenow={cursor.index}
        aria-valuetext={readout}
        onKeyDown={onKeyDown}
        onPointerMove={(event) => setChosen(nearestTo(event))}
        onClick={(event) => pick(nearestTo(event).index)}
      >
        <svg viewBox={`0 0 ${buckets.length} ${CHART_HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
          <path class="line" d={path} />
          <path class="dot" d={`M${cursor.slot + 0.5} ${yOf(cursor)}h0`} />
        </svg>
      </div>
      <div class="axis">
        <span class="muted">0</span>
        <span>{readout}</span>
        <span class="muted">{elements - 1}</span>
      </div>
    </div>
  );
}

/** Marks an integer that may be rounded, and prints a float with only a float's precision. */
function showValue(value: number, element: ElementType): string {
  if (element.includes('int')) return Number.isSafeInteger(value) ? String(value) : `≈${value.toPrecision(6)}`;
  return String(element === 'double' ? value : Number(value.toPrecision(7)));
}
