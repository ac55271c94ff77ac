import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Motion } from '../../debugger/run-state.ts';
import type { Body, Family } from '../family.ts';
import type { Session } from '../session.ts';

const move =
  (motion: Motion) =>
  (session: Session, { threadId }: { threadId: number }): Promise<void> =>
    session.debugger.run.resume(motion, threadId);

export const execution: Family = {
  handlers: {
    async continue(session, args: DebugProtocol.ContinueArguments): Promise<Body<DebugProtocol.ContinueResponse>> {
      await move('continue')(session, args);
      return { allThreadsContinued: true };
    },
    next: move('next'),
    stepIn: move('step'),
    stepOut: move('finish'),

    async pause(session) {
      await session.launched;
      await session.debugger.pause();
    },
  },
};
