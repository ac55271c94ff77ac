import type { Bucket } from '../../protocol/tools.ts';

/** The chart is this many units high, and one unit wide for each bucket. */
export const CHART_HEIGHT = 1000;

export interface Point {
  slot: number;
  index: number;
  value: number;
}

export interface ChartGeometry {
  /** Each bucket's extremes, in the order of their elements. */
  points: Point[];
  lowest: Point;
  highest: Point;
  path: string;
  yOf: (point: Point) => number;
}

/** At least one bucket has to hold a number. */
export function geometryOf(buckets: (Bucket | null)[]): ChartGeometry {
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
