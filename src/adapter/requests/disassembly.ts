import type { DebugProtocol } from '@vscode/debugprotocol';
import { resolveReference } from '../../extents/extent.ts';
import { formatAddress } from '../../format/numbers.ts';
import { disassemble, type Instruction } from '../../memory/disassembly.ts';
import { ADDRESS_SPACE_END } from '../../memory/read.ts';
import { referentOf } from '../../memory/references.ts';
import type { Client } from '../client.ts';
import { toSource } from '../loaded-code.ts';
import type { Body, RequestGroup } from '../session.ts';

/** The address of a row outside the address space. VS Code hides such rows. */
const NO_ADDRESS = '-1';

export const disassembly: RequestGroup = {
  capabilities: { supportsDisassembleRequest: true },
  handlers: {
    async disassemble(
      session,
      { memoryReference, offset = 0, instructionOffset = 0, instructionCount }: DebugProtocol.DisassembleArguments,
    ): Promise<Body<DebugProtocol.DisassembleResponse>> {
      const frame = session.frame();
      await session.debugger.debugFiles.read();
      const base = referentOf(await resolveReference(frame, memoryReference));
      if (typeof base !== 'bigint') throw new Error('This value has no address, so it cannot be disassembled.');
      const found = await disassemble(frame, base + BigInt(offset), instructionOffset, instructionCount);
      return { instructions: found.map((instruction) => toProtocolInstruction(session.client, instruction)) };
    },
  },
};

function toProtocolInstruction(
  client: Client,
  { start, text, bytes, symbol, source }: Instruction,
): DebugProtocol.DisassembledInstruction {
  const address = start >= 0n && start < ADDRESS_SPACE_END ? formatAddress(start) : NO_ADDRESS;
  if (text === undefined) return { address, instruction: '??', presentationHint: 'invalid' };
  return {
    address,
    instruction: text,
    instructionBytes: bytes,
    symbol: symbol?.name,
    location: source && toSource(client, source.path),
    line: source && client.toClientLine(source.line),
  };
}
