import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { boundLocation, type Breakpoint } from '../debugger/breakpoints/breakpoint.ts';
import type { Breakpoints } from '../debugger/breakpoints/breakpoints.ts';
import { formatAddress } from '../format/numbers.ts';
import type { Client } from './client.ts';

/** Tells the client of changes to breakpoints that it did not ask for. */
export function relayBreakpoints(client: Client, breakpoints: Breakpoints): void {
  for (const reason of ['new', 'changed', 'removed'] as const) {
    breakpoints.on(reason, (breakpoint) =>
      client.notify('breakpoint', { reason, breakpoint: toProtocolBreakpoint(client, breakpoint, reason === 'new') }),
    );
  }
}

export function toProtocolBreakpoint(
  client: Client,
  { id, spec: { place }, reported, problem, note }: Breakpoint,
  isNew = false,
): DebugProtocol.Breakpoint {
  const bound = boundLocation(reported);
  const line = Number(bound?.line ?? (place.kind === 'line' ? place.line : 0));
  // The client knows the file of a line that it named itself.
  const path = isNew || place.kind !== 'line' ? bound?.fullname : undefined;
  return {
    id,
    verified: problem === undefined,
    message: problem ?? note,
    source: path ? { name: basename(path), path: client.toClientPath(path) } : undefined,
    line: line ? client.toClientLine(line) : undefined,
    instructionReference: place.kind === 'instruction' ? formatAddress(place.address) : undefined,
  };
}
