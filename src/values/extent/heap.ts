import { formatAddress } from '../../format/numbers.ts';
import { blockAt, type Block } from '../../memory/heap/blocks.ts';
import type { Finder } from './finder.ts';

export const findHeapBlock: Finder = async ({ frame, address, region }) => {
  const block = region && (await blockAt(frame, address, region));
  if (!block) return [];
  const { start, end, allocator, state } = block;
  const exact = allocator === 'AddressSanitizer';
  const found = { source: 'heap', start, end, exact, evidence: evidenceFor(block) } as const;
  return [state === 'live' ? { ...found, label: 'heap block' } : { ...found, label: 'freed heap block', freed: true }];
};

function evidenceFor({ allocator, state, damagedAt }: Block): string {
  if (state === 'unused') return 'It is in the unused end of the heap: its block has been freed, or it never had one.';
  const what = state === 'freed' ? 'It is in a malloc block that has been freed' : 'It is in a malloc block';
  if (allocator === 'AddressSanitizer') return `${what}, whose size AddressSanitizer has recorded.`;
  const bound =
    state === 'freed'
      ? 'glibc may have merged it with free neighbours.'
      : 'glibc rounds sizes up, so fewer bytes may be in use.';
  const damage = damagedAt ? ` The heap may be corrupt: it stops adding up at ${formatAddress(damagedAt)}.` : '';
  return `${what}. ${bound}${damage}`;
}
