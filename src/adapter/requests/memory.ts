import type { DebugProtocol } from '@vscode/debugprotocol';
import { formatAddress } from '../../format/numbers.ts';
import { readReference } from '../../memory/references.ts';
import { EXTENT_REQUEST, type Extent, type ExtentArguments } from '../../protocol/extent.ts';
import { findExtent } from '../../values/extent/find-extent.ts';
import type { Body, Family } from '../family.ts';

const LARGEST_READ = 64 * 1024 * 1024;

export const memory: Family = {
  capabilities: { supportsReadMemoryRequest: true },
  handlers: {
    async readMemory(
      session,
      { memoryReference, offset = 0, count }: DebugProtocol.ReadMemoryArguments,
    ): Promise<Body<DebugProtocol.ReadMemoryResponse>> {
      if (count > LARGEST_READ) throw new Error(`One read gives at most ${LARGEST_READ} bytes, not ${count}.`);
      const { address, bytes, unreadable } = await readReference(session.frame(), memoryReference, offset, count);
      return {
        address: formatAddress(address),
        data: bytes.toString('base64'),
        unreadableBytes: unreadable || undefined,
      };
    },

    [EXTENT_REQUEST]: (session, { expression, frameId }: ExtentArguments): Promise<Extent> =>
      findExtent(session.frame(frameId), expression),
  },
};
