import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { listFrames, type FrameInfo } from '../../debugger/stack.ts';
import { formatAddress } from '../../format/numbers.ts';
import type { Body, Family } from '../family.ts';
import type { Session } from '../session.ts';

export const stack: Family = {
  capabilities: { supportsDelayedStackTraceLoading: true },
  handlers: {
    async threads(session): Promise<Body<DebugProtocol.ThreadsResponse>> {
      return { threads: session.hasProcess ? await session.debugger.run.processes.listThreads() : [] };
    },

    async stackTrace(
      session,
      { threadId, startFrame = 0, levels }: DebugProtocol.StackTraceArguments,
    ): Promise<Body<DebugProtocol.StackTraceResponse>> {
      const { gdb } = session.debugger.frame(threadId);
      const count = levels && levels > 0 ? levels : Infinity;
      // One frame more tells whether the stack goes on. Until it ends, its depth is left unsaid.
      const frames = await listFrames(gdb, threadId, startFrame, count + 1);
      const reachedEnd = frames.length > 0 && frames.length <= count;
      return {
        stackFrames: frames.slice(0, count).map((frame) => toStackFrame(session, threadId, frame)),
        totalFrames: reachedEnd ? startFrame + frames.length : undefined,
      };
    },

    source(_, { source }: DebugProtocol.SourceArguments) {
      throw new Error(`The source file ${source?.path ?? 'of this frame'} is not on this machine.`);
    },
  },
};

function toStackFrame(session: Session, thread: number, info: FrameInfo): DebugProtocol.StackFrame {
  const { client } = session;
  const { level, pc, source, library } = info;
  const name = info.function ?? formatAddress(pc);
  const common = {
    id: session.frameHandle(session.debugger.frame(thread, level)),
    instructionPointerReference: formatAddress(pc),
  };
  if (!source) {
    const where = library ? ` (${basename(library)})` : '';
    return { ...common, name: name + where, line: 0, column: 0, presentationHint: 'subtle' };
  }
  const presentationHint = existsSync(source.path) ? undefined : 'deemphasize';
  const selected = session.selection.latest;
  return {
    ...common,
    name,
    presentationHint: selected?.thread === thread && level < selected.level ? 'subtle' : undefined,
    source: { name: basename(source.path), path: client.toClientPath(source.path), presentationHint },
    line: client.toClientLine(source.line),
    column: client.firstColumn,
  };
}
