import { indices } from '../elements.ts';
import type { Children, Row } from './row.ts';

type Indexed = NonNullable<Children['indexed']>;

/** The most rows in one reply: to a client that pages, and to one that asked for everything. */
const LARGEST_PAGE = 10_000;
const LARGEST_UNPAGED = 1000;
const RANGES_PER_LEVEL = 100;

/** The elements from `start` on, or range rows such as `[1000..1999]` where they are too many for one reply. */
export async function elementsOrRanges(indexed: Indexed, start: number, count: number | undefined): Promise<Row[]> {
  const length = Math.min(count ?? Infinity, indexed.count - start);
  if (length <= 0) return [];
  if (length <= (count === undefined ? LARGEST_UNPAGED : LARGEST_PAGE)) return indexed.page(start, length);
  return rangeRows(indexed, start, length);
}

function rangeRows(indexed: Indexed, start: number, length: number): Row[] {
  let size = LARGEST_UNPAGED;
  while (length > size * RANGES_PER_LEVEL) size *= RANGES_PER_LEVEL;
  return indices(0, Math.ceil(length / size)).map((index) => {
    const first = start + index * size;
    const count = Math.min(size, start + length - first);
    const named = async (): Promise<Row[]> =>
      count <= LARGEST_UNPAGED ? indexed.page(first, count) : rangeRows(indexed, first, count);
    return { name: `[${first}..${first + count - 1}]`, text: '', children: { named } };
  });
}
