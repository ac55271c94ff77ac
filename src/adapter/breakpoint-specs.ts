import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import type { BreakpointSpec } from '../debugger/breakpoints/breakpoint.ts';
import { toProtocolBreakpoint } from './breakpoint-events.ts';
import type { Session } from './session.ts';

const COMMON = z.object({
  condition: z.nullish(z.string()),
  hitCondition: z.nullish(z.string()),
  logMessage: z.nullish(z.string()),
});

/** Checks a part of a request that lies deeper than arguments.ts looks. */
export function checked<T>(schema: z.ZodMiniType<T>, given: unknown, noun: string): T {
  const { success, data, error } = schema.safeParse(given);
  if (success) return data;
  const keys = error.issues.flatMap(({ path }) => (path.length > 0 ? `"${path.join('.')}"` : []));
  throw new Error(keys.length > 0 ? `${noun} has no valid ${keys.join(' or ')}.` : `${noun} must be an object.`);
}

/** Answers any of the requests that set a whole group of breakpoints. They differ only in how they name a place. */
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
