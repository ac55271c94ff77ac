import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Breakpoints } from '../debugger/breakpoints.ts';
import type { Debugger } from '../debugger/debugger.ts';
import type { Stop } from '../debugger/stop.ts';

const STOP_REASONS: Record<Stop['reason'], string> = {
  entry: 'entry',
  breakpoint: 'breakpoint',
  step: 'step',
  pause: 'pause',
  signal: 'exception',
  watchpoint: 'data breakpoint',
  history: 'end of history',
  goto: 'goto',
};

export function toStoppedEvent(
  debug: Debugger,
  breakpoints: Breakpoints,
  stop: Stop,
): DebugProtocol.StoppedEvent['body'] {
  const { reason, thread, record, description } = stop;
  const hit = record.bkptno === undefined ? undefined : breakpoints.withNumber(record.bkptno);
  return {
    reason: STOP_REASONS[reason],
    threadId: thread,
    allThreadsStopped: !debug.run.isNonStop,
    hitBreakpointIds: hit && [hit.id],
    description: description && `Paused on ${description}`,
    text: description,
  };
}
