import { resolve } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { inBackground } from '../../mi/cancellation.ts';
import {
  FilteredFrame,
  hasStackChanged,
  listShownFrames,
  TOP_FRAMES,
  topFrames,
  type ShownFrame,
} from '../../values/frame-filters/filters.ts';
import type { Body, Family } from '../family.ts';
import type { Session } from '../session.ts';
import { placeOf } from '../to-place.ts';

export const stack: Family = {
  capabilities: { supportsDelayedStackTraceLoading: true },
  observe({ client }, debug) {
    const refreshIfChanged = async (): Promise<void> => {
      if (debug.run.status === 'stopped' && (await hasStackChanged(debug.frameOrGlobal()))) client.invalidate('stacks');
    };
    debug.on('changed', () => inBackground(refreshIfChanged));
  },
  handlers: {
    async threads(session): Promise<Body<DebugProtocol.ThreadsResponse>> {
      return { threads: session.hasProcess ? await session.debugger.run.processes.listThreads() : [] };
    },

    async stackTrace(
      session,
      { threadId, startFrame = 0, levels }: DebugProtocol.StackTraceArguments,
    ): Promise<Body<DebugProtocol.StackTraceResponse>> {
      const innermost = session.debugger.frame(threadId);
      const count = levels && levels > 0 ? levels : Infinity;
      // One frame more tells whether the stack goes on. Until it ends, its depth is left unsaid.
      const isTop = startFrame + count < TOP_FRAMES && session.debugger.run.stopOf(threadId) !== undefined;
      if (isTop) session.lookAhead.noteWanted('stack');
      const frames = isTop
        ? (await topFrames(innermost)).slice(startFrame, startFrame + count + 1)
        : await listShownFrames(innermost, startFrame, count + 1);
      const reachedEnd = frames.length > 0 && frames.length <= count;
      return {
        stackFrames: await Promise.all(frames.slice(0, count).map((frame) => toStackFrame(session, threadId, frame))),
        totalFrames: reachedEnd ? startFrame + frames.length : undefined,
      };
    },
  },
};

async function toStackFrame(session: Session, thread: number, info: ShownFrame): Promise<DebugProtocol.StackFrame> {
  const { level, position, isElided } = info;
  const isFiltered = position !== undefined;
  const frame = isFiltered
    ? new FilteredFrame(session.debugger, thread, level, position)
    : session.debugger.frame(thread, level);
  const { source, hasOwnPath } = info;
  const path = source && hasOwnPath && resolve(session.debugger.config.cwd ?? '', source.path);
  const place = await placeOf(session, frame, path ? { ...info, source: { ...source, path } } : info);
  const selected = session.selection.latest;
  const isAboveSelection = selected?.thread === thread && level < selected.level;
  return {
    ...place,
    id: isFiltered ? session.frames.add(frame, `${thread}#${level} at ${position}`) : session.frameHandle(frame),
    presentationHint: isAboveSelection || isElided ? 'subtle' : place.presentationHint,
  };
}
