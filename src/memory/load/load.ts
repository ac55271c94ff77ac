import { stat } from 'node:fs/promises';
import type { Frame } from '../../debugger/frame.ts';
import { messageOf } from '../../format/errors.ts';
import { countOf, formatAddress, parseAddress } from '../../format/numbers.ts';
import type { LoadArguments, TransferReply } from '../../protocol/jobs.ts';
import type { Report } from '../chunks.ts';
import { aboutFile } from '../file-errors.ts';
import { assertWritable, writeBytes } from '../write.ts';
import { binaryPieces, intelHexPieces, type Room } from './pieces.ts';

const READERS = { raw: binaryPieces, ihex: intelHexPieces };

/** Goes through the file twice, so that a bad one writes nothing, and a big one is never held in memory. */
export async function loadFile(
  frame: Frame,
  order: LoadArguments,
  report: Report,
  noteChange: () => void,
): Promise<TransferReply> {
  const room = roomOf(order);
  const total = await check(frame, order, room, report).catch((error: unknown) => {
    throw aboutFile(error, 'read', order.path);
  });
  let loaded = 0;
  try {
    for await (const { at, bytes } of READERS[order.format](order.path, room)) {
      const address = room.address + BigInt(at);
      const written = await writeBytes(frame, address, bytes);
      loaded += written;
      if (written < bytes.length) throw new Error(`${formatAddress(address + BigInt(written))} cannot be written.`);
      report(total + loaded, 2 * total);
    }
    return { bytes: loaded };
  } catch (error) {
    if (messageOf(error) === 'cancelled') throw error;
    throw new Error(`${messageOf(error)} The load stopped after ${countOf(loaded, 'byte')}.`, { cause: error });
  } finally {
    noteChange();
  }
}

function roomOf({ memoryReference, offset, count }: LoadArguments): Room {
  const base = parseAddress(memoryReference);
  if (base === undefined) throw new Error('This value has no address, so nothing can be loaded into it.');
  return { address: base + BigInt(offset), count };
}

/** Returns how many bytes the file holds. This is the first half of the progress. */
async function check(frame: Frame, { path, format }: LoadArguments, room: Room, report: Report): Promise<number> {
  if (!(await stat(path)).isFile()) throw new Error(`Cannot read ${path}: it is not a regular file.`);
  let total = 0;
  for await (const { at, bytes } of READERS[format](path, room)) {
    await assertWritable(frame, room.address + BigInt(at), bytes.length);
    total += bytes.length;
    report(Math.min(total, room.count), 2 * room.count);
  }
  return total;
}
