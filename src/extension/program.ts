import type { DebugProtocol } from '@vscode/debugprotocol';
import type * as vscode from 'vscode';
import { EXTENT_REQUEST, type Extent, type ExtentArguments } from '../protocol/extent.ts';
import { SET_FORMAT_REQUEST, type NumberFormat, type SetFormatArguments } from '../protocol/formats.ts';
import type { MemoryRange, ProgramStatus, ReadableRun } from '../protocol/inspector.ts';
import { TEXT_REQUEST, type TextArguments, type TextReply } from '../protocol/text.ts';

/** The program of one debug session, reached through DAP. */
export class Program {
  status: ProgramStatus = 'running';
  /** The frame that the user has focused since the latest stop. */
  frameId: number | undefined;
  /** The format of all values. */
  format: NumberFormat = 'natural';

  constructor(private readonly session: vscode.DebugSession) {}

  async extent(expression: string): Promise<Extent> {
    const args: ExtentArguments = { expression, frameId: this.frameId };
    return (await this.session.customRequest(EXTENT_REQUEST, args)) as Extent;
  }

  async text(expression: string): Promise<string> {
    const args: TextArguments = { expression, frameId: this.frameId };
    return ((await this.session.customRequest(TEXT_REQUEST, args)) as TextReply).text;
  }

  /** For one expression, or else for all values. */
  async setFormat(format: NumberFormat | undefined, expression?: string): Promise<void> {
    await this.session.customRequest(SET_FORMAT_REQUEST, { format, expression } satisfies SetFormatArguments);
    if (expression === undefined) this.format = format ?? 'natural';
  }

  /** One `readMemory` stops at the first hole, so this asks again from the far side of each. */
  async read({ memoryReference, offset, count }: MemoryRange): Promise<ReadableRun[]> {
    const runs: ReadableRun[] = [];
    let done = 0;
    while (done < count) {
      const args: DebugProtocol.ReadMemoryArguments = { memoryReference, offset: offset + done, count: count - done };
      const body = (await this.session.customRequest('readMemory', args)) as DebugProtocol.ReadMemoryResponse['body'];
      const bytes = new Uint8Array(Buffer.from(body?.data ?? '', 'base64'));
      const covered = bytes.length + (body?.unreadableBytes ?? 0);
      if (covered === 0) break;
      if (bytes.length > 0) runs.push({ offset: done, bytes });
      done += covered;
    }
    return runs;
  }
}
