import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { toUnsigned } from '../../format/words.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { readRuns } from '../../memory/references.ts';
import type { Hop, MemoryRange, Pointer } from '../../protocol/memory.ts';
import { resolveReference } from '../extent/reference.ts';
import { destinationAt, mappedTest, type Destination } from './destination.ts';

const MAX_HOPS = 4;

/** The words of a range that hold a mapped address, and where each leads. Only reads. */
export async function findPointers(frame: Frame, range: MemoryRange): Promise<Pointer[]> {
  const [runs, isMapped, { pointerSize: length, byteOrder }] = await Promise.all([
    readRuns(frame, await resolveReference(frame, range.memoryReference), range.offset, range.count),
    mappedTest(frame),
    architectureOf(frame),
  ]);
  const pointerAt = async (offset: number, address: bigint): Promise<Pointer[]> =>
    (await isMapped(address)) ? [{ offset, length, chain: await chainFrom(frame, address) }] : [];

  const found: Promise<Pointer[]>[] = [];
  for (const { offset, bytes } of runs) {
    const lead = (length - ((offset - range.offset) % length)) % length;
    for (let at = lead; at + length <= bytes.length; at += length) {
      found.push(pointerAt(offset + at, toUnsigned(bytes.subarray(at, at + length), byteOrder)));
    }
  }
  return (await Promise.all(found)).flat();
}

async function chainFrom(frame: Frame, first: bigint): Promise<Hop[]> {
  const chain: Hop[] = [];
  for (let target: bigint | undefined = first; target !== undefined && chain.length < MAX_HOPS;) {
    const address = formatAddress(target);
    const { description, next }: Destination = await destinationAt(frame, target);
    if (chain.some((hop) => hop.address === address))
      return [...chain, { address, description: `${description} (cycle)` }];
    chain.push({ address, description });
    target = next;
  }
  return chain;
}
