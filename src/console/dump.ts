import type { Frame } from '../debugger/frame.ts';
import { countOf, formatAddress, parseAddress } from '../format/numbers.ts';
import { GIANT_WORD, hexDigits, type ByteOrder, type MaybeBytes } from '../format/words.ts';
import { readReference } from '../memory/references.ts';
import type { Extent } from '../protocol/extent.ts';

const ROW_BYTES = 2 * GIANT_WORD;
const PIECE_BYTES = 256 * 1024;

/** A value as `xx` and `giantword show` print it: its extent, then all of its words, a piece at a time. */
export async function* dump(frame: Frame, expression: string, extent: Extent): AsyncGenerator<string> {
  yield heading(expression, extent);
  for (let offset = 0; offset < extent.length; offset += PIECE_BYTES) {
    const bytes = await readPiece(frame, extent, offset, Math.min(PIECE_BYTES, extent.length - offset));
    yield formatRows((parseAddress(extent.memoryReference) ?? 0n) + BigInt(offset), bytes, extent.byteOrder);
  }
}

function heading(expression: string, { memoryReference, length, exact, source, evidence }: Extent): string {
  const where = parseAddress(memoryReference) === undefined ? 'with no address' : `at ${memoryReference}`;
  return `${expression}: ${exact ? '' : 'up to '}${countOf(length, 'byte')} ${where} (${source})\n${evidence}\n`;
}

async function readPiece(frame: Frame, extent: Extent, offset: number, count: number): Promise<(number | undefined)[]> {
  const piece = new Array<number | undefined>(count).fill(undefined);
  for (let done = 0; done < count;) {
    const { bytes, unreadable } = await readReference(frame, extent.memoryReference, offset + done, count - done);
    for (const byte of bytes) piece[done++] = byte;
    done += unreadable;
  }
  return piece;
}

function formatRows(address: bigint, bytes: (number | undefined)[], byteOrder: ByteOrder): string {
  const word = (part: MaybeBytes): string => ` 0x${hexDigits(part, byteOrder)}`;
  let text = '';
  for (let at = 0; at < bytes.length; at += GIANT_WORD) {
    if (at % ROW_BYTES === 0) text += `${at > 0 ? '\n' : ''}${formatAddress(address + BigInt(at))}:`;
    text += word(bytes.slice(at, at + GIANT_WORD));
  }
  return `${text}\n`;
}
