// Adds to an extent what the heap knows besides its length: who allocated and freed its block, and any damage around it.
import type { Frame } from '../debugger/frame.ts';
import { siteInWords } from '../protocol/wording.ts';
import { countOf, formatAddress, parseAddress } from '../format/numbers.ts';
import type { Damage } from '../memory/heap/allocator.ts';
import { findBlock } from '../memory/heap/blocks.ts';
import { HeapMemory } from '../memory/heap/heap-memory.ts';
import { recordedTrace } from '../memory/heap/history.ts';
import { Recorder } from '../memory/heap/recorded.ts';
import { holds } from '../memory/span.ts';
import type { Extent, ExtentSource, Reading } from '../protocol/extent.ts';

/** The heap has been searched for these already. For the others, it is worth a walk only if there is a recorder. */
const SEARCHED: ExtentSource[] = ['heap', 'string', 'mapping', 'unknown'];

export async function withHeapFacts(frame: Frame, extent: Extent): Promise<Extent> {
  const address = parseAddress(extent.memoryReference);
  if (address === undefined || extent.isDevice) return extent;
  const memory = await HeapMemory.of(frame);
  const recorder = await Recorder.of(memory);
  if (!SEARCHED.includes(extent.source) && !(recorder && ['container', 'type'].includes(extent.source))) return extent;

  const { block, damage } = await findBlock(frame, address);
  const [allocated, freedBy] = await Promise.all(
    [block?.allocatedBy, block?.freedBy].map((each) => recordedTrace(memory, each)),
  );
  const events = [
    allocated && `allocated at ${siteInWords(allocated.site)}`,
    freedBy && `freed at ${siteInWords(freedBy.site)}`,
  ];
  const sentences = [
    extent.evidence,
    events.some(Boolean) && `It was ${events.filter(Boolean).join(', and ')}.`,
    block?.allocatedBy &&
      !allocated &&
      "The recorder's table of stacks is full, so where it was allocated is not known.",
    block && !block.allocatedBy && recorder?.isFull && "The recorder's table is full, so it has no note of this block.",
    damage && damageInWords(damage, address),
  ];
  return {
    ...extent,
    evidence: sentences.filter(Boolean).join(' '),
    readings: [...(block || !damage ? [] : byOwnHeader(damage, address)), ...extent.readings],
    allocated,
    freedBy,
    damagedAt: damage && formatAddress(damage.address),
  };
}

function damageInWords({ address, before }: Damage, asked: bigint): string {
  const where = `The heap may be corrupt: it stops adding up at ${formatAddress(address)}`;
  if (!before) return `${where}.`;
  if (holds(before, asked))
    return `${where}, ${countOf(address - asked, 'byte')} on from here, as if this block had been overrun.`;
  return `${where}, just after the block at ${formatAddress(before.start)}, which may have been overrun.`;
}

/** It is offered and not chosen, since its own header may be the one that was overwritten. */
function byOwnHeader({ before }: Damage, address: bigint): Reading[] {
  if (!before || !holds(before, address)) return [];
  const evidence = 'This is what its own header says. The next header is damaged, so nothing confirms it.';
  const [memoryReference, length] = [formatAddress(address), Number(before.end - address)];
  return [
    { memoryReference, length, source: 'heap', exact: false, isGuess: true, label: 'damaged heap block', evidence },
  ];
}
