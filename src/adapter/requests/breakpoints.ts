import type { DebugProtocol } from '@vscode/debugprotocol';
import { toProtocolBreakpoint } from '../breakpoint-events.ts';
import type { Body, Family } from '../family.ts';

export const breakpoints: Family = {
  capabilities: { supportsConditionalBreakpoints: true },
  handlers: {
    async setBreakpoints(
      session,
      { source, breakpoints: requested = [] }: DebugProtocol.SetBreakpointsArguments,
    ): Promise<Body<DebugProtocol.SetBreakpointsResponse>> {
      const { client } = session;
      if (!source.path) throw new Error('A breakpoint needs a source file with a path.');
      const path = client.fromClientPath(source.path);
      const specs = requested.map(({ line, condition = '' }) => ({
        path,
        line: client.fromClientLine(line),
        condition: condition.trim() || undefined,
      }));
      await session.launched;
      const placed = await session.breakpoints.reconcile(path, specs);
      return { breakpoints: placed.map((breakpoint) => toProtocolBreakpoint(client, breakpoint)) };
    },
  },
};
