import { blockSizeAt } from '../../memory/heap.ts';
import type { Finder } from './finder.ts';

export const findHeapBlock: Finder = async ({ frame, address, region }) => {
  const size = region && (await blockSizeAt(frame, address, region));
  if (!size) return [];
  const evidence = 'It is a malloc block, by the size in its header. glibc rounds sizes up, so fewer may be in use.';
  return [{ source: 'heap', start: address, end: address + BigInt(size), exact: false, label: 'heap block', evidence }];
};
