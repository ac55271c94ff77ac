import { basename } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Breakpoint, Breakpoints } from '../debugger/breakpoints.ts';
import type { Debugger } from '../debugger/debugger.ts';
import { canReverse } from '../debugger/recording.ts';
import type { Exit } from '../debugger/stop.ts';
import { uncancellable } from '../mi/cancellation.ts';
import type { Client } from './client.ts';
import { toStoppedEvent } from './stopped-event.ts';

/** Tells the client what the program does. */
export function relayEvents(client: Client, debug: Debugger, breakpoints: Breakpoints): void {
  debug.on('message', (text) => client.print('console', text));
  const decoder = new StringDecoder('utf8');
  debug.on('output', (output) => client.print('stdout', decoder.write(output)));
  debug.gdb.onRecord('thread-created', ({ id }) =>
    client.notify('thread', { reason: 'started', threadId: Number(id) }),
  );
  debug.gdb.onRecord('thread-exited', ({ id }) => client.notify('thread', { reason: 'exited', threadId: Number(id) }));

  debug.on('changed', (written) => {
    if (client.features.supportsMemoryEvent) client.notify('memory', written);
    client.invalidate('variables');
  });
  debug.run.on('unwound', () => client.invalidate('stacks'));
  debug.run.on('resumed', (thread) => {
    const threadId = thread ?? debug.run.processes.threadIds[0];
    client.notify('continued', { threadId, allThreadsContinued: thread === undefined });
  });
  debug.run.on('stopped', (stop) => client.notify('stopped', toStoppedEvent(debug, breakpoints, stop)));
  relayReversibility(client, debug);
}

/** Recording can start and stop in the console too, and a remote target may keep a history of its own. */
function relayReversibility(client: Client, debug: Debugger): void {
  let announced = false;
  const check = async (): Promise<void> => {
    const supportsStepBack = await canReverse(debug.gdb);
    if (supportsStepBack !== announced) client.notify('capabilities', { capabilities: { supportsStepBack } });
    announced = supportsStepBack;
  };
  const checkQuietly = (): void => void uncancellable(check).catch(() => undefined);
  debug.run.once('stopped', checkQuietly);
  debug.gdb.onRecord('record-started', checkQuietly);
  debug.gdb.onRecord('record-stopped', checkQuietly);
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
