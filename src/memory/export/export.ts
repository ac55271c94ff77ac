import type { Frame } from '../../debugger/frame.ts';
import { Encoder } from '../../format/encoders.ts';
import { unreadableByte } from '../../format/unreadable.ts';
import type { ExportArguments, TransferReply } from '../../protocol/jobs.ts';
import { architectureOf } from '../architecture.ts';
import { readChunks, type Report } from '../chunks.ts';
import { replaceFile } from './replace-file.ts';

export async function exportRange(frame: Frame, order: ExportArguments, report: Report): Promise<TransferReply> {
  await replaceFile(order.path, contents(frame, order, report));
  return { bytes: order.count };
}

async function* contents(frame: Frame, order: ExportArguments, report: Report): AsyncGenerator<Uint8Array> {
  const { memoryReference, offset, count, format } = order;
  const byteOrder = order.byteOrder ?? (await architectureOf(frame)).byteOrder;
  const encoder = format === 'raw' ? undefined : new Encoder(format, count, byteOrder);
  for await (const { at, bytes, unreadable } of readChunks(frame, order, report)) {
    if (unreadable) throw unreadableByte(memoryReference, offset + at + bytes.length, 'nothing was exported');
    yield encoder?.push(bytes) ?? bytes;
  }
  if (encoder) yield encoder.end();
}
