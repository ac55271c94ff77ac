// A file as the pieces of memory that it holds. Each reader throws at the first thing that is wrong or does not fit.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { messageOf } from '../../format/errors.ts';
import { IntelHexReader, type DataRecord } from '../../format/intel-hex.ts';
import { countOf, formatAddress } from '../../format/numbers.ts';
import { CHUNK_BYTES } from '../chunks.ts';
import { readLines } from './lines.ts';

/** Where the file is to go. */
export interface Room {
  address: bigint;
  count: number;
}

export interface Piece {
  /** From the start of the room. */
  at: number;
  bytes: Buffer;
}

export async function* binaryPieces(path: string, { count }: Room): AsyncGenerator<Piece> {
  const { size } = await stat(path);
  if (size > count)
    throw new Error(`${basename(path)} holds ${countOf(size, 'byte')}, and there is room for ${count}.`);
  if (size === 0) return;
  let at = 0;
  for await (const bytes of createReadStream(path, {
    highWaterMark: CHUNK_BYTES,
    end: size - 1,
  }) as AsyncIterable<Buffer>) {
    yield { at, bytes };
    at += bytes.length;
  }
}

/** Records that follow one another are joined, since each write costs a round trip to GDB. */
export async function* intelHexPieces(path: string, room: Room): AsyncGenerator<Piece> {
  const reader = new IntelHexReader();
  const run = Buffer.alloc(CHUNK_BYTES);
  let [start, length, lineNumber, lastRecord] = [0, 0, 0, 1];
  const piece = (): Piece => ({ at: start, bytes: Buffer.from(run.subarray(0, length)) });
  const parse = (line: string): DataRecord | undefined => {
    lineNumber++;
    if (line.trim()) lastRecord = lineNumber;
    try {
      const record = reader.read(line);
      return record && { ...record, address: offsetOf(record, room) };
    } catch (error) {
      throw new Error(`${basename(path)}, line ${lineNumber}: ${messageOf(error)}.`, { cause: error });
    }
  };

  for await (const lines of readLines(path)) {
    for (const { address, bytes } of lines.flatMap((line) => parse(line) ?? [])) {
      if (address !== start + length || length + bytes.length > run.length) {
        if (length > 0) yield piece();
        [start, length] = [address, 0];
      }
      run.set(bytes, length);
      length += bytes.length;
    }
  }
  if (!reader.hasEnded) throw new Error(`${basename(path)}, line ${lastRecord}: no end-of-file record follows.`);
  if (length > 0) yield piece();
}

/** An address is an offset into the room. It may be the room's own instead, where that cannot be taken for one. */
function offsetOf({ address, bytes }: DataRecord, room: Room): number {
  const isAbsolute = room.address >= room.count && address >= room.address;
  const offset = isAbsolute ? address - Number(room.address) : address;
  if (offset + bytes.length <= room.count) return offset;
  throw new Error(
    `its data at ${formatAddress(BigInt(address))} does not fit in the ${countOf(room.count, 'byte')} at ` +
      `${formatAddress(room.address)}, whose first byte is offset 0`,
  );
}
