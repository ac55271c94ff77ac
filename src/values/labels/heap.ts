import type { Frame } from '../../debugger/frame.ts';
import { countOf } from '../../format/numbers.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { blocksIn, type Block } from '../../memory/heap/blocks.ts';
import { listSections, type Region } from '../../memory/regions.ts';
import { holds, type Span } from '../../memory/span.ts';
import type { Mark } from './mark.ts';

const NAMES: Record<Block['state'], string> = { live: 'heap block', freed: 'freed heap block', unused: 'unused heap' };

/** Blocks, and the word before each that holds its size. */
export async function heapMarks(frame: Frame, range: Span, region: Region): Promise<Mark[]> {
  // A large `.bss` is anonymous memory too, and would be searched in vain.
  const bss = (await listSections(frame)).find((section) => section.name === '.bss' && holds(section, range.start));
  if (bss && range.end <= bss.end) return [];
  const [blocks, { pointerSize }] = await Promise.all([blocksIn(frame, range, region), architectureOf(frame)]);
  return blocks.flatMap(({ start, end, state, allocator }): Mark[] => {
    const block: Mark = { kind: 'block', name: `${NAMES[state]}, ${countOf(end - start, 'byte')}`, start, end };
    if (allocator !== 'glibc') return [block];
    return [{ kind: 'header', name: 'size', start: start - BigInt(pointerSize), end: start }, block];
  });
}
