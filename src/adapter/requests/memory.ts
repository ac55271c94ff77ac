// Requests that read, write and describe memory.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { findExtent, resolveReference } from '../../extents/extent.ts';
import { findLabels } from '../../extents/labels.ts';
import { findPointers } from '../../extents/pointers.ts';
import { formatAddress } from '../../format/numbers.ts';
import { readReference, writeReference } from '../../memory/references.ts';
import { measureZeros } from '../../memory/zeros.ts';
import { EXTENT_REQUEST, type Extent, type ExtentArguments } from '../../protocol/extent.ts';
import {
  LABELS_REQUEST,
  POINTERS_REQUEST,
  ZEROS_REQUEST,
  type LabelsArguments,
  type LabelsReply,
  type MemoryRange,
  type PointersArguments,
  type PointersReply,
  type ZerosArguments,
  type ZerosReply,
} from '../../protocol/memory.ts';
import type { Body, RequestGroup } from '../session.ts';

const LARGEST_READ = 64 * 1024 * 1024;
const LARGEST_DESCRIBED = 64 * 1024;

/** An extension to DAP: the frame in which to evaluate a memory reference that is an expression. */
interface InFrame {
  frameId?: number;
}

/** The bytes become Base64 as they are sent. */
type ReadReply = Omit<Body<DebugProtocol.ReadMemoryResponse>, 'data'> & { data: Buffer };

export const memory: RequestGroup = {
  capabilities: { supportsReadMemoryRequest: true, supportsWriteMemoryRequest: true },
  handlers: {
    async readMemory(session, args: DebugProtocol.ReadMemoryArguments & InFrame): Promise<ReadReply> {
      const { offset = 0, count } = args;
      if (count > LARGEST_READ) throw new Error(`One read gives at most ${LARGEST_READ} bytes, not ${count}.`);
      const frame = session.frame(args.frameId);
      const reference = await resolveReference(frame, args.memoryReference);
      const { address, bytes, unreadable } = await readReference(frame, reference, offset, count);
      return {
        address: formatAddress(BigInt.asUintN(64, address)),
        data: bytes,
        unreadableBytes: unreadable || undefined,
      };
    },

    async writeMemory(
      session,
      { memoryReference, offset = 0, data, allowPartial, frameId }: DebugProtocol.WriteMemoryArguments & InFrame,
    ): Promise<Body<DebugProtocol.WriteMemoryResponse>> {
      const frame = session.frame(frameId);
      const reference = await resolveReference(frame, memoryReference);
      const bytes = Buffer.from(data, 'base64');
      let count = allowPartial ? bytes.length : 0;
      try {
        count = await writeReference(frame, reference, offset, bytes, allowPartial);
        return { offset, bytesWritten: count };
      } finally {
        // A cancelled partial write may have changed any of the bytes.
        if (count > 0) session.debugger.noteChange({ memoryReference, offset, count });
      }
    },

    [EXTENT_REQUEST]: (session, { expression, frameId }: ExtentArguments): Promise<Extent> =>
      findExtent(session.frame(frameId), expression),

    async [LABELS_REQUEST](session, args: LabelsArguments): Promise<LabelsReply> {
      return { labels: await findLabels(session.frame(args.frameId), checkedRange(args)) };
    },

    async [POINTERS_REQUEST](session, args: PointersArguments): Promise<PointersReply> {
      return { pointers: await findPointers(session.frame(args.frameId), checkedRange(args)) };
    },

    async [ZEROS_REQUEST](session, args: ZerosArguments & InFrame): Promise<ZerosReply> {
      const frame = session.frame(args.frameId);
      return measureZeros(frame, { ...args, memoryReference: await resolveReference(frame, args.memoryReference) });
    },
  },
};

function checkedRange<Range extends MemoryRange>(range: Range): Range {
  if (range.count <= LARGEST_DESCRIBED) return range;
  throw new Error(`One request describes at most ${LARGEST_DESCRIBED} bytes, not ${range.count}.`);
}
