import type { Frame } from '../../debugger/frame.ts';
import { countOf } from '../../format/numbers.ts';
import { architectureOf } from '../../memory/architecture.ts';
import type { Block } from '../../memory/heap/block.ts';
import { blocksIn } from '../../memory/heap/find-block.ts';
import { holds, type Region, type Span } from '../../memory/regions.ts';
import { listSections } from '../../memory/sections.ts';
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
