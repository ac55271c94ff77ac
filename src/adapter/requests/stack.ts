import type { DebugProtocol } from '@vscode/debugprotocol';
import { listFrames, type FrameInfo } from '../../debugger/stack.ts';

import type { Body, Family } from '../family.ts';
import type { Session } from '../session.ts';
import { placeOf } from '../to-place.ts';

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
        stackFrames: await Promise.all(frames.slice(0, count).map((frame) => toStackFrame(session, threadId, frame))),
        totalFrames: reachedEnd ? startFrame + frames.length : undefined,
      };
    },
  },
};

async function toStackFrame(session: Session, thread: number, info: FrameInfo): Promise<DebugProtocol.StackFrame> {
  const frame = session.debugger.frame(thread, info.level);
  const place = await placeOf(session, frame, info);
  const selected = session.selection.latest;
  const isAboveSelection = selected?.thread === thread && info.level < selected.level;
  return {
    ...place,
    id: session.frameHandle(frame),
    presentationHint: isAboveSelection ? 'subtle' : place.presentationHint,
  };
}
