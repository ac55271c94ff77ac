import type { Frame } from '../../debugger/frame.ts';
import { referentOf, type Referent } from '../../memory/references.ts';
import { listRegions, type Region } from '../../memory/regions.ts';
import { overlap, type Span } from '../../memory/span.ts';
import type { Label, LabelsArguments, Overlay } from '../../protocol/memory.ts';
import { resolveReference } from '../extent/reference.ts';
import { expressionMarks } from './expression.ts';
import { globalMarks } from './globals.ts';
import { heapMarks } from './heap.ts';
import { spanAt, withoutOverlaps, type Mark } from './mark.ts';
import { overlayMarks } from './overlay.ts';
import { stackMarks } from './stack.ts';

/** Names for the bytes of a range. An overlay's come before the expression's, and those before any others. Only reads. */
export async function findLabels(frame: Frame, request: LabelsArguments): Promise<Label[]> {
  const { offset, count, expression, overlay } = request;
  const referent = referentOf(await resolveReference(frame, request.memoryReference));
  const origin = originOf(referent);
  const range = spanAt(origin + BigInt(offset), count);
  const layers = await Promise.all([
    overlay ? marksOfOverlay(frame, overlay, referent, range) : [],
    expression ? expressionMarks(frame, expression, referent, range) : [],
    typeof referent === 'bigint' ? surroundingMarks(frame, range) : [],
  ]);
  return withoutOverlaps(layers.flat())
    .filter((mark) => overlap(mark, range))
    .map(({ start, end, ...label }) => ({ ...label, offset: Number(start - origin), length: Number(end - start) }));
}

function originOf(referent: Referent): bigint {
  return typeof referent === 'bigint' ? referent : 0n;
}

async function marksOfOverlay(frame: Frame, overlay: Overlay, shown: Referent, range: Span): Promise<Mark[]> {
  const referent = referentOf(await resolveReference(frame, overlay.memoryReference));
  // Offsets into a value with no address have nothing to do with addresses.
  if (typeof referent !== typeof shown) return [];
  return overlayMarks(frame, overlay.type, originOf(referent) + BigInt(overlay.offset), range);
}

/** What the program keeps there, whichever value is on show. */
async function surroundingMarks(frame: Frame, range: Span): Promise<Mark[]> {
  const regions = await listRegions(frame);
  const inRegion = (region: Region): Promise<Mark[]>[] => {
    const part = overlap(region, range);
    return part ? [stackMarks(frame, part, region), heapMarks(frame, part, region)] : [];
  };
  const local = regions.length > 0 ? regions.flatMap(inRegion) : [stackMarks(frame, range, undefined)];
  return (await Promise.all([globalMarks(frame, range), ...local])).flat();
}
