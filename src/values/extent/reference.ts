import type { Frame } from '../../debugger/frame.ts';
import { parseReference } from '../../memory/references.ts';
import type { Extent } from '../../protocol/extent.ts';
import { findExtent } from './find-extent.ts';

/** A client may give an expression in place of a memory reference. It stands for the start of its extent. */
export async function resolveReference(frame: Frame, text: string): Promise<string> {
  return parseReference(text) === undefined ? (await knownExtent(frame, text)).memoryReference : text;
}

/** For requests that come once for each page of a value. */
export function knownExtent(frame: Frame, expression: string): Promise<Extent> {
  return frame.remember(`extent ${expression}`, () => findExtent(frame, expression));
}
