import { countOf } from '../format/numbers.ts';
import type { Reading } from '../protocol/extent.ts';

export function lengthInWords({ source, exact, length }: Reading): string {
  if (source === 'unknown') return 'length unknown';
  return `${exact ? 'exactly' : 'up to'} ${countOf(length, 'byte')}`;
}
