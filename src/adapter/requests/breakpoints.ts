// Requests for line, function and instruction breakpoints.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import type { BreakpointSpec } from '../../debugger/breakpoints/breakpoint.ts';
import { searchableName } from '../../debugger/symbols/debuginfod.ts';
import { parseReference } from '../../memory/references.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { checked } from '../arguments.ts';
import { toProtocolBreakpoint } from '../events.ts';
import type { Body, RequestGroup, Session } from '../session.ts';

const LINE = z.object({ line: z.int().check(z.minimum(0)) });
const FUNCTION = z.object({ name: z.string() });
const INSTRUCTION = z.object({
  instructionReference: z.pipe(z.pipe(z.string(), z.transform(parseReference)), z.bigint()),
  offset: z.nullish(z.int()),
});

export const breakpoints: RequestGroup = {
  capabilities: {
    supportsBreakpointLocationsRequest: true,
    supportsConditionalBreakpoints: true,
    supportsFunctionBreakpoints: true,
    supportsHitConditionalBreakpoints: true,
    supportsInstructionBreakpoints: true,
    supportsLogPoints: true,
  },
  observe: (session, debug) => session.breakpoints.follow(debug),
  handlers: {
    setBreakpoints(session, { source, breakpoints: requested = [] }: DebugProtocol.SetBreakpointsArguments) {
      const path = pathOf(session, source);
      return setGroup(session, path, requested, LINE, ({ line }) => ({
        kind: 'line',
        path,
        line: session.client.fromClientLine(line),
      }));
    },

    setFunctionBreakpoints: (session, args: DebugProtocol.SetFunctionBreakpointsArguments) =>
      setGroup(session, 'functions', args.breakpoints, FUNCTION, ({ name }) => ({
        kind: 'function',
        name: name.trim(),
      })),

    setInstructionBreakpoints: (session, args: DebugProtocol.SetInstructionBreakpointsArguments) =>
      setGroup(session, 'instructions', args.breakpoints, INSTRUCTION, ({ instructionReference, offset }) => ({
        kind: 'instruction',
        address: BigInt.asUintN(64, instructionReference + BigInt(offset ?? 0)),
      })),

    async breakpointLocations(
      session,
      { source, line: first, endLine: last = first }: DebugProtocol.BreakpointLocationsArguments,
    ): Promise<Body<DebugProtocol.BreakpointLocationsResponse>> {
      const path = searchableName(pathOf(session, source));
      await session.launched;
      // GDB refuses if the file is not part of any loaded code.
      const gdb = session.request && session.debugger.gdb;
      const table = gdb && (await unlessRefused(gdb.send('-symbol-list-lines', [gdb.sourceMap.toGdb(path)])));
      const lines = new Set(table?.lines.map(({ line }) => Number(line)).filter((line) => line > 0));
      const inRange = [...lines]
        .map((line) => session.client.toClientLine(line))
        .filter((line) => first <= line && line <= last);
      return { breakpoints: inRange.sort((a, b) => a - b).map((line) => ({ line })) };
    },
  },
};

function pathOf({ client }: Session, { path }: DebugProtocol.Source): string {
  if (typeof path !== 'string' || !path) throw new Error('A breakpoint needs a source file with a path.');
  return client.fromClientPath(path);
}

const COMMON = z.object({
  condition: z.nullish(z.string()),
  hitCondition: z.nullish(z.string()),
  logMessage: z.nullish(z.string()),
});

/** Handles any request that replaces a whole group of breakpoints. They differ only in how they give a location. */
export async function setGroup<T>(
  session: Session,
  group: string,
  requested: unknown[],
  schema: z.ZodMiniType<T>,
  placeOf: (fields: T) => BreakpointSpec['place'],
): Promise<{ breakpoints: DebugProtocol.Breakpoint[] }> {
  const specs = requested.map((each): BreakpointSpec => {
    const { condition, hitCondition, logMessage } = checked(COMMON, each, 'A breakpoint');
    return {
      place: placeOf(checked(schema, each, 'A breakpoint')),
      condition: unlessEmpty(condition?.trim()),
      hitCondition: unlessEmpty(hitCondition?.trim()),
      logMessage: unlessEmpty(logMessage),
    };
  });
  await session.launched;
  const placed = await session.breakpoints.reconcile(group, specs);
  return { breakpoints: placed.map((breakpoint) => toProtocolBreakpoint(session.client, breakpoint)) };
}

function unlessEmpty(text: string | null | undefined): string | undefined {
  return text === '' || text === null ? undefined : text;
}
