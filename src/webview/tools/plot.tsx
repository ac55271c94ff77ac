// The Plot tool: draws an array as a line chart.
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { ELEMENT_TYPES, ELEMENTS, guessElement, type ElementType } from '../../format/elements.ts';
import { countOf } from '../../format/numbers.ts';
import { PLOT_REQUEST, type Bucket, type PlotArguments, type PlotReply } from '../../protocol/tools.ts';
import { askAdapter } from '../host.ts';
import { indexAfterKey, settingSelect, titled } from './controls.tsx';
import { JobSlot, JobStatus, useJob } from './jobs.tsx';
import { partOf, type ToolProps } from './tool.ts';

/** About one for each pixel of a wide panel. */
const BUCKETS = 1000;

/** The chart is this many units high, and one unit wide for each bucket. */
const CHART_HEIGHT = 1000;

const plotting = new JobSlot<PlotReply & { query: PlotArguments }>();

export function PlotPanel(props: ToolProps): VNode {
  const { value, type, byteOrder, canRead, revision, reveal } = props;
  // The choice is saved per type, so it never overrides the guess for another type.
  const [element, elements] = settingSelect(props, type, 'Element type', titled(ELEMENT_TYPES), guessElement(type));
  const state = useJob(plotting);
  const query = { ...value, element, byteOrder, buckets: BUCKETS };
  useEffect(() => {
    if (canRead) plotting.start(async (job) => ({ ...(await askAdapter(PLOT_REQUEST, { ...query, job })), query }));
    return () => plotting.cancel();
  }, [JSON.stringify(query), canRead, revision]);

  const plot = JSON.stringify(state.result?.query) === JSON.stringify(query) ? state.result : undefined;
  const { size } = ELEMENTS[element];
  return (
    <div class="panel">
      <div class="bar">
        {elements}
        <JobStatus state={state} cancel={() => plotting.cancel()}>
          {plot && summary(plot)}
        </JobStatus>
      </div>
      {plot && plot.gaps < plot.elements && (
        <Chart plot={plot} element={element} pick={(index) => reveal(partOf(value, index * size, size))} />
      )}
    </div>
  );
}

function summary({ elements, gaps }: PlotReply): string {
  return countOf(elements, 'element') + (gaps ? `, of which ${gaps} NaN, infinite or unreadable` : '');
}

interface ChartProps {
  plot: PlotReply;
  element: ElementType;
  pick: (index: number) => void;
}

/** A line with a cursor on one of its points. To a screen reader it is a slider over the elements. */
function Chart({ plot: { buckets, elements }, element, pick }: ChartProps): VNode {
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

interface Point {
  slot: number;
  index: number;
  value: number;
}

interface ChartGeometry {
  /** Each bucket's extremes, in the order of their elements. */
  points: Point[];
  lowest: Point;
  highest: Point;
  path: string;
  yOf: (point: Point) => number;
}

/** At least one bucket has to hold a number. */
function geometryOf(buckets: (Bucket | null)[]): ChartGeometry {
  const points = buckets.flatMap((bucket, slot) => (bucket ? extremesOf(bucket, slot) : []));
  const lowest = points.reduce((best, point) => (point.value < best.value ? point : best));
  const highest = points.reduce((best, point) => (point.value > best.value ? point : best));
  // Halved, because the distance between two doubles can overflow.
  const below = ({ value }: Point): number => highest.value / 2 - value / 2;
  const yOf = (point: Point): number => CHART_HEIGHT * (below(lowest) ? below(point) / below(lowest) : 0.5);
  const path = points.map((point, at) => {
    const place = `${point.slot + 0.5} ${yOf(point).toFixed(1)}`;
    const isJoined = point.slot - (points[at - 1]?.slot ?? -Infinity) <= 1;
    // A zero-length line draws a dot, so that a point between two gaps is visible.
    return isJoined ? `L${place}` : `M${place}h0`;
  });
  return { points, lowest, highest, path: path.join(''), yOf };
}

function extremesOf({ min, minAt, max, maxAt }: Bucket, slot: number): Point[] {
  const low = { slot, index: minAt, value: min };
  const high = { slot, index: maxAt, value: max };
  if (minAt === maxAt) return [low];
  return minAt < maxAt ? [low, high] : [high, low];
}
