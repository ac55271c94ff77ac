import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Breakpoint, Breakpoints } from '../debugger/breakpoints.ts';
import type { Debugger } from '../debugger/debugger.ts';
import type { Exit, Stop } from '../debugger/run-state.ts';
import type { Client } from './client.ts';

const STOP_REASONS: Record<Stop['reason'], string> = {
  entry: 'entry',
  breakpoint: 'breakpoint',
  step: 'step',
  pause: 'pause',
  signal: 'exception',
  watchpoint: 'data breakpoint',
};

/** Tells the client what the program does. */
export function relayEvents(client: Client, debug: Debugger, breakpoints: Breakpoints): void {
  debug.on('message', (text) => client.print('console', text));
  debug.gdb.onRecord('thread-created', ({ id }) =>
    client.notify('thread', { reason: 'started', threadId: Number(id) }),
  );
  debug.gdb.onRecord('thread-exited', ({ id }) => client.notify('thread', { reason: 'exited', threadId: Number(id) }));

  debug.on('changed', (written) => {
    if (client.features.supportsMemoryEvent) client.notify('memory', written);
    client.invalidate('variables');
  });
  debug.run.on('unwound', () => client.invalidate('stacks'));
  debug.run.on('resumed', () => {
    const threadId = debug.run.thread;
    if (threadId !== undefined) client.notify('continued', { threadId, allThreadsContinued: true });
  });
  debug.run.on('stopped', ({ reason, thread, breakpoint, description }) => {
    const hit = breakpoint === undefined ? undefined : breakpoints.withNumber(breakpoint);
    client.notify('stopped', {
      reason: STOP_REASONS[reason],
      threadId: thread,
      allThreadsStopped: true,
      hitBreakpointIds: hit && [hit.id],
      description: description && `Paused on ${description}`,
      text: description,
    } satisfies DebugProtocol.StoppedEvent['body']);
  });
}

/** Tells the client of changes to breakpoints that it did not ask for. */
export function relayBreakpoints(client: Client, breakpoints: Breakpoints): void {
  for (const reason of ['new', 'changed', 'removed'] as const) {
    breakpoints.on(reason, (breakpoint) => {
      const { path } = breakpoint.spec;
      const source = reason === 'new' && path ? { name: basename(path), path: client.toClientPath(path) } : undefined;
      client.notify('breakpoint', { reason, breakpoint: { ...toProtocolBreakpoint(client, breakpoint), source } });
    });
  }
}

export function reportExit(client: Client, { code, signal }: Exit): void {
  client.print('console', signal ? `The program was ended by ${signal}.\n` : `The program exited with code ${code}.\n`);
  client.notify('exited', { exitCode: code });
}

export function toProtocolBreakpoint(client: Client, { id, line, problem }: Breakpoint): DebugProtocol.Breakpoint {
  return { id, verified: problem === undefined, line: line ? client.toClientLine(line) : undefined, message: problem };
}
