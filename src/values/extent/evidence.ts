import type { Frame } from '../../debugger/frame.ts';
import { GIANT_WORD } from '../../format/words.ts';
import { regionAt } from '../../memory/regions.ts';
import type { Type } from '../type.ts';
import type { Finder, Finding, Place } from './finder.ts';
import { findFrameVariable } from './frame.ts';
import { findHeapBlock } from './heap.ts';
import { findMapping } from './mapping.ts';
import { findString } from './string.ts';
import { findSymbol } from './symbol.ts';
import { findOthersThreadLocal, findOwnThreadLocal } from './thread-local.ts';

/** Evidence of an object that the program declared or allocated, strongest first. */
const OBJECT_FINDERS: Finder[] = [
  findSymbol,
  findFrameVariable,
  findOwnThreadLocal,
  findHeapBlock,
  findOthersThreadLocal,
];
/** What is left to go by where there is no such object. */
const FALLBACK_FINDERS: Finder[] = [findString, findMapping];

/** All that is known of a readable address, best first. There is always something, if only that nothing is known. */
export async function findingsAt(frame: Frame, address: bigint, pointee: Type | undefined): Promise<Finding[]> {
  const place = await placeAt(frame, address, pointee);
  const findings = await Promise.all([findObject(place), ...FALLBACK_FINDERS.map((find) => find(place))]);
  return findings.some((found) => found.length > 0) ? findings.flat() : [noEvidence(address, pointee)];
}

/** The variable or block that holds an address, then the parts of it that do. Empty if there is none. */
export function objectsAt(frame: Frame, address: bigint, pointee: Type | undefined): Promise<Finding[]> {
  return frame.remember(`objects ${address} ${pointee?.name ?? ''} ${pointee?.size ?? 0}`, async () =>
    findObject({ ...(await placeAt(frame, address, pointee)), isGlance: true }),
  );
}

async function placeAt(frame: Frame, address: bigint, pointee: Type | undefined): Promise<Place> {
  return { frame, address, pointee, region: await regionAt(frame, address), isGlance: false };
}

async function findObject(place: Place): Promise<Finding[]> {
  for (const find of OBJECT_FINDERS) {
    const findings = await find(place);
    if (findings.length > 0) return findings;
  }
  return [];
}

function noEvidence(start: bigint, pointee: Type | undefined): Finding {
  const end = start + BigInt(Math.max(pointee?.size ?? 0, GIANT_WORD));
  const evidence = 'Nothing says where it ends, and the target has no memory map.';
  return { source: 'unknown', start, end, exact: false, label: 'unknown length', evidence };
}
