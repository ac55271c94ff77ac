import type { Frame } from '../../debugger/frame.ts';
import { formatAddress, parseAddress } from '../../format/numbers.ts';
import { readReference } from '../../memory/references.ts';
import type { Extent } from '../../protocol/extent.ts';

/** A multiple of the row size for every word size. */
const CHUNK_BYTES = 256 * 1024;

export interface Chunk {
  /** For a value with no address, the offset into it. */
  address: bigint;
  /** Undefined where unreadable. */
  bytes: (number | undefined)[];
}

export async function* readChunks(frame: Frame, { memoryReference, length }: Extent): AsyncGenerator<Chunk> {
  const start = parseAddress(memoryReference) ?? 0n;
  for (let offset = 0; offset < length; offset += CHUNK_BYTES) {
    const bytes = new Array<number | undefined>(Math.min(CHUNK_BYTES, length - offset)).fill(undefined);
    for (let done = 0; done < bytes.length;) {
      const read = await readReference(frame, memoryReference, offset + done, bytes.length - done);
      for (const byte of read.bytes) bytes[done++] = byte;
      done += read.unreadable;
    }
    yield { address: start + BigInt(offset), bytes };
  }
}

/** For the formats that have no way to mark an unreadable byte. */
export async function* readWithoutHoles(frame: Frame, extent: Extent): AsyncGenerator<Buffer> {
  for await (const { address, bytes } of readChunks(frame, extent)) {
    const hole = bytes.indexOf(undefined);
    if (hole >= 0) {
      throw new Error(
        `The byte at ${formatAddress(address + BigInt(hole))} is unreadable, and this format cannot show that. ` +
          'The formats x and hex mark such a byte as ??.',
      );
    }
    yield Buffer.from(bytes as number[]);
  }
}

export async function readWhole(frame: Frame, extent: Extent): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of readWithoutHoles(frame, extent)) chunks.push(chunk);
  return Buffer.concat(chunks);
}
