// Requests for watchpoints, from the editor and from the inspector.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import type { Breakpoint, BreakpointSpec, Watched } from '../../debugger/breakpoints/breakpoint.ts';
import { nameOf } from '../../debugger/breakpoints/watchpoints.ts';
import { messageOf } from '../../format/errors.ts';
import { formatAddress, parseAddress } from '../../format/numbers.ts';
import { ACCESSES, WATCH_REQUEST, type WatchReply } from '../../protocol/watch.ts';
import { byteRange, watchedBytes, watchedExpression, watchedRow } from '../../expressions/watched.ts';
import { checked } from '../arguments.ts';
import type { Body, RequestGroup, Session } from '../session.ts';
import { setGroup } from './breakpoints.ts';

const INSPECTOR_GROUP = 'inspector';

const DATA = z.object({ dataId: z.string(), accessType: z.nullish(z.enum(ACCESSES)) });
const RANGE = z.object({
  memoryReference: z.string(),
  offset: z._default(z.int(), 0),
  count: z.int(),
  access: z._default(z.enum(ACCESSES), 'write'),
});
const WATCH = z.object({ add: z.optional(RANGE), remove: z.optional(z.int()) });

export const dataBreakpoints: RequestGroup = {
  capabilities: { supportsDataBreakpoints: true, supportsDataBreakpointBytes: true },
  handlers: {
    async dataBreakpointInfo(
      session,
      args: DebugProtocol.DataBreakpointInfoArguments,
    ): Promise<Body<DebugProtocol.DataBreakpointInfoResponse>> {
      try {
        session.debugger.control.assertCanRun();
        const watched = await watchedBy(session, args);
        return {
          dataId: toDataId(watched),
          description: nameOf(watched),
          accessTypes: (await session.breakpoints.hardware.fault()) ? ['write'] : [...ACCESSES],
          canPersist: 'expression' in watched && watched.isStatic,
        };
      } catch (error) {
        return { dataId: null, description: messageOf(error) };
      }
    },

    setDataBreakpoints: (session, args: DebugProtocol.SetDataBreakpointsArguments) =>
      setGroup(session, 'data', args.breakpoints, DATA, ({ dataId, accessType }) => ({
        kind: 'data',
        watched: fromDataId(dataId),
        access: accessType ?? 'write',
      })),

    async [WATCH_REQUEST]({ breakpoints }, args: object): Promise<WatchReply> {
      const { add, remove } = checked(WATCH, args, 'The request');
      const kept = breakpoints.group(INSPECTOR_GROUP).flatMap(({ id, spec }) => (id === remove ? [] : [spec]));
      const added = add ? [specOf(add)] : [];
      const placed = await breakpoints.reconcile(INSPECTOR_GROUP, [...kept, ...added]);
      // These do not survive a restart, since the same address means something else in another run.
      for (const each of placed) each.isTransient = true;
      const problem = add && placed.at(-1)?.problem;
      if (!problem) return { watches: placed.flatMap(toWatch) };
      await breakpoints.reconcile(INSPECTOR_GROUP, kept);
      throw new Error(problem);
    },
  },
};

async function watchedBy(session: Session, args: DebugProtocol.DataBreakpointInfoArguments): Promise<Watched> {
  const { name, variablesReference, frameId, asAddress, bytes } = args;
  if (asAddress) return watchedBytes(frameOf(session, frameId), name.trim(), bytes ?? 1);
  const parent = variablesReference ? session.variables.get(variablesReference) : undefined;
  const frame = parent?.frame ?? session.frame(frameId);
  const expression = parent ? (await parent.child(name))?.expression : name;
  if (expression === undefined) throw new Error(`${name} is not a variable that can be watched.`);
  if (bytes !== undefined) return watchedBytes(frame, `&(${expression})`, bytes);
  return parent ? watchedRow(frame, expression) : watchedExpression(frame, expression);
}

/** A plain address can be given while the program runs. */
function frameOf(session: Session, frameId: number | undefined): ReturnType<Session['frame']> {
  return session.debugger.run.status === 'running' ? session.debugger.frameOrGlobal() : session.frame(frameId);
}

function specOf({ memoryReference, offset, count, access }: z.infer<typeof RANGE>): BreakpointSpec {
  const address = parseAddress(memoryReference);
  if (address === undefined) throw new Error('This value is not in memory, so its bytes cannot be watched.');
  return { place: { kind: 'data', watched: byteRange(address + BigInt(offset), count), access } };
}

function toWatch({ id, spec: { place }, problem, note }: Breakpoint): WatchReply['watches'] {
  if (place.kind !== 'data' || !('address' in place.watched)) return [];
  const { address, count } = place.watched;
  return [
    { id, memoryReference: formatAddress(address), offset: 0, count, access: place.access, message: problem ?? note },
  ];
}

const EXPRESSION = z.object({
  expression: z.string(),
  byLocation: z.optional(z.boolean()),
  isStatic: z.optional(z.boolean()),
  scope: z.optional(z.object({ thread: z.int(), function: z.optional(z.string()), address: z.optional(z.string()) })),
});

/** The id describes the watched data in full, since an editor may keep it for another session. */
function toDataId(watched: Watched): string {
  return 'address' in watched ? `${formatAddress(watched.address)}/${watched.count}` : JSON.stringify(watched);
}

/** An id that `toDataId` did not make is treated as an expression. */
function fromDataId(dataId: string): Watched {
  const [, address, count] = /^(0x[\da-f]+)\/(\d+)$/.exec(dataId) ?? [];
  if (address) return { address: BigInt(address), count: Number(count) };
  try {
    return EXPRESSION.parse(JSON.parse(dataId));
  } catch {
    return { expression: dataId };
  }
}
