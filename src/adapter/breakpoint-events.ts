import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Breakpoint, Breakpoints } from '../debugger/breakpoints.ts';
import type { Client } from './client.ts';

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

export function toProtocolBreakpoint(client: Client, { id, line, problem }: Breakpoint): DebugProtocol.Breakpoint {
  return { id, verified: problem === undefined, line: line ? client.toClientLine(line) : undefined, message: problem };
}
