import type { MiBreakpoint } from '../../mi/schema/breakpoints.ts';
import type { Access } from '../../protocol/watch.ts';

export interface ByteRange {
  address: bigint;
  count: number;
}

export interface WatchedExpression {
  expression: string;
  /** Watch the memory that it means now, wherever its pointers come to point. */
  byLocation?: boolean;
  /** It means the same in every run, and before one. */
  isStatic?: boolean;
  /** Where it was chosen. The address tells the calls of a recursive function apart. */
  scope?: { thread: number; function?: string; address?: string };
}

export type Watched = ByteRange | WatchedExpression;

export type CodePlace =
  | { kind: 'line'; path: string; line: number }
  | { kind: 'function'; name: string }
  | { kind: 'instruction'; address: bigint };

export interface DataPlace {
  kind: 'data';
  watched: Watched;
  access: Access;
}

export interface BreakpointSpec {
  place: CodePlace | DataPlace;
  condition?: string;
  hitCondition?: string;
  /** Makes it a log point, which prints this and never stops. */
  logMessage?: string;
}

export interface Breakpoint {
  /** Ours, and the same across restarts. */
  readonly id: number;
  /** As the editor knows it. */
  readonly spec: BreakpointSpec;
  /** As GDB knows it, since the console can set one too. */
  condition: string | undefined;
  /** The adapter evaluates its condition and its message, so GDB's condition is not the user's. See `OwnTests`. */
  isTestedHere?: boolean;
  /** Of a kind that a restart cannot set again from `spec`. */
  isTransient?: boolean;
  /** What GDB last said of it, while GDB has it. */
  reported?: MiBreakpoint;
  /** Why it cannot be hit, if it cannot. */
  problem: string | undefined;
  /** A problem that GDB knows nothing of. */
  defect?: string;
  /** GDB does not have it, but may take it at the next stop. */
  isWaiting?: boolean;
  /** What the user should know of one that works. */
  note?: string;
}

/** The breakpoint cannot be set as the program now is. */
export class NotYet extends Error {}

const NO_CODE = {
  line: 'No code has been loaded for this line. Is the file part of the program, and built with -g?',
  function: 'No function of this name has been loaded.',
  instruction: 'No code has been loaded at this address.',
  data: undefined,
};

export function isSameSpec(a: BreakpointSpec, b: BreakpointSpec): boolean {
  const key = ({ place, condition, hitCondition, logMessage }: BreakpointSpec): string =>
    JSON.stringify([place, condition, hitCondition, logMessage], (_, value: unknown) =>
      typeof value === 'bigint' ? String(value) : value,
    );
  return key(a) === key(b);
}

export function loadedLocations(reported: MiBreakpoint | undefined): MiBreakpoint[] {
  return reported ? (reported.locations ?? [reported]).filter(({ addr }) => addr?.startsWith('0x')) : [];
}

/** The first of the places that it landed on. */
export function boundLocation(reported: MiBreakpoint | undefined): MiBreakpoint | undefined {
  return loadedLocations(reported)[0];
}

/** Takes in what GDB says. Returns whether anything changed that the user can see. */
export function update(breakpoint: Breakpoint, reported: MiBreakpoint): boolean {
  const visible = (): string =>
    [boundLocation(breakpoint.reported)?.line, breakpoint.problem, breakpoint.condition].join();
  const before = visible();
  breakpoint.reported = reported;
  breakpoint.problem = breakpoint.defect ?? problemOf(breakpoint, reported);
  if (boundLocation(reported) && !breakpoint.isTestedHere) breakpoint.condition = reported.cond;
  return visible() !== before;
}

function problemOf({ spec, condition = '' }: Breakpoint, reported: MiBreakpoint): string | undefined {
  if (reported.enabled === 'n') return 'Disabled in the Debug Console.';
  const loaded = loadedLocations(reported);
  // Watchpoints and catchpoints have no address to be bound to.
  if (loaded.length === 0) return reported.addr === undefined ? undefined : NO_CODE[spec.place.kind];
  // The condition of a pending breakpoint is only read when its library loads.
  return loaded.every(({ enabled }) => enabled?.startsWith('N'))
    ? `The condition "${reported.cond ?? condition}" is not valid in this place.`
    : undefined;
}

/** Line breaks are white space in an expression, but would end a line of a script. */
export function onOneLine(expression: string): string {
  return expression.replace(/[\r\n]+/g, ' ');
}
