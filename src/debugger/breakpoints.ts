import { EventEmitter } from 'node:events';
import { uncancellable } from '../mi/cancellation.ts';
import { GdbError, unlessRefused } from '../mi/gdb.ts';
import type { MiBreakpoint } from '../mi/schema/breakpoints.ts';
import type { Debugger } from './debugger.ts';
import { searchableName } from './symbols/debuginfod.ts';

export interface BreakpointSpec {
  path: string;
  line: number;
  condition: string | undefined;
}

export interface Breakpoint {
  /** Ours, and the same across restarts. */
  readonly id: number;
  /** As the editor knows it. */
  readonly spec: BreakpointSpec;
  /** As GDB knows it, since the console can set one too. */
  condition: string | undefined;
  /** Made in the console, and of a kind that a restart cannot set again from `spec`. */
  readonly isTransient?: boolean;
  /** GDB's, while GDB has it. */
  number: string | undefined;
  /** The line that it landed on. */
  line: number;
  /** Why it cannot be hit, if it cannot. */
  problem: string | undefined;
}

const NOT_STARTED = 'The program has not been loaded yet.';
const NO_CODE = 'No code has been loaded for this line. Is the file part of the program, and built with -g?';
const DISABLED = 'Disabled in the Debug Console.';

/** The breakpoints that the user wants, kept in step with GDB. They can be set before there is a GDB, and outlast it. */
export class Breakpoints extends EventEmitter<{ new: [Breakpoint]; changed: [Breakpoint]; removed: [Breakpoint] }> {
  /** Resolves when the changes asked for so far have been made. */
  settled: Promise<unknown> = Promise.resolve();

  private readonly groups = new Map<string, Breakpoint[]>();
  private debug: Debugger | undefined;
  private nextId = 1;

  /** Makes `specs` the whole of a group, such as one file's. A breakpoint that stays keeps its id and hit count. */
  reconcile(group: string, specs: BreakpointSpec[]): Promise<Breakpoint[]> {
    return this.inTurn(async () => {
      const unwanted = new Set(this.groups.get(group));
      const added: Breakpoint[] = [];
      const wanted = specs.map((spec) => {
        const kept = [...unwanted].find((old) => old.spec.line === spec.line && old.spec.condition === spec.condition);
        if (kept && unwanted.delete(kept)) return kept;
        const fresh = this.create(spec);
        added.push(fresh);
        return fresh;
      });
      this.groups.set(group, wanted);
      // New ones go in first, so that a running program cannot slip past a breakpoint that is only being edited.
      const apply = (): Promise<unknown> =>
        Promise.all([...added.map((each) => this.insert(each)), ...[...unwanted].map((each) => this.delete(each))]);
      if (added.length + unwanted.size > 0) await this.debug?.whileListening(apply);
      return wanted;
    });
  }

  /** Sets every breakpoint in a new GDB. */
  connect(debug: Debugger): Promise<void> {
    const { gdb } = debug;
    gdb.onRecord('breakpoint-modified', ({ bkpt }) => {
      const breakpoint = this.withNumber(bkpt.number);
      if (breakpoint && update(breakpoint, bkpt)) this.emit('changed', breakpoint);
    });
    debug.run.filterStops((stop) => {
      const hit = this.withNumber(stop.record.bkptno ?? '');
      return hit ? { ...stop, hits: [hit.id] } : stop;
    });
    gdb.onRecord('breakpoint-created', ({ bkpt }) => this.adopt(bkpt));
    gdb.onRecord('breakpoint-deleted', ({ id }) => this.drop(this.withNumber(id)));
    return this.inTurn(async () => {
      this.debug = debug;
      await Promise.all(this.all().map((each) => this.insert(each).then(() => this.emit('changed', each))));
    });
  }

  disconnect(): void {
    this.debug = undefined;
    for (const breakpoint of this.all()) {
      breakpoint.number = undefined;
      if (breakpoint.isTransient) this.drop(breakpoint);
    }
  }

  withNumber(number: string): Breakpoint | undefined {
    return this.all().find((breakpoint) => breakpoint.number === number);
  }

  private create(spec: BreakpointSpec): Breakpoint {
    const { line, condition } = spec;
    return { id: this.nextId++, spec, condition, number: undefined, line, problem: NOT_STARTED };
  }

  /** A breakpoint from the console joins its file's group, since the editor will list it among that file's. */
  private adopt(reported: MiBreakpoint): void {
    const isTemporary = reported.disp === 'del';
    // This is how GDB itself stops at `main`.
    if (isTemporary && reported['original-location']?.startsWith('-qualified ')) return;
    const { fullname: path = '', line = 0 } = boundLocation(reported) ?? {};
    const breakpoint = {
      ...this.create({ path, line: Number(line), condition: undefined }),
      number: reported.number,
      isTransient: isTemporary || !path || reported.type !== 'breakpoint',
    };
    update(breakpoint, reported);
    this.groups.set(path, [...(this.groups.get(path) ?? []), breakpoint]);
    this.emit('new', breakpoint);
  }

  private drop(breakpoint: Breakpoint | undefined): void {
    if (!breakpoint) return;
    for (const [group, members] of this.groups)
      this.groups.set(
        group,
        members.filter((each) => each !== breakpoint),
      );
    this.emit('removed', breakpoint);
  }

  private all(): Breakpoint[] {
    return [...this.groups.values()].flat();
  }

  /** Changes run one after another, and to their end: half a change would leave GDB out of step. */
  private inTurn<T>(change: () => Promise<T>): Promise<T> {
    const result = this.settled.then(() => uncancellable(change));
    this.settled = result.catch(() => undefined);
    return result;
  }

  private async insert(breakpoint: Breakpoint): Promise<void> {
    if (!this.debug) return;
    const { spec, condition } = breakpoint;
    const args = [
      '-f',
      ...(condition ? ['-c', condition] : []),
      '--source',
      searchableName(spec.path),
      '--line',
      spec.line,
    ];
    try {
      const { bkpt } = await this.debug.gdb.send('-break-insert', args);
      breakpoint.number = bkpt.number;
      update(breakpoint, bkpt);
    } catch (error) {
      if (!(error instanceof GdbError)) throw error;
      breakpoint.problem = condition ? `Cannot stop on the condition "${condition}": ${error.message}` : error.message;
    }
  }

  private async delete({ number }: Breakpoint): Promise<void> {
    // GDB refuses if the user has already deleted it in the console.
    if (this.debug && number) await unlessRefused(this.debug.gdb.send('-break-delete', [number]));
  }
}

function boundLocation(reported: MiBreakpoint): MiBreakpoint | undefined {
  return (reported.locations ?? [reported]).find(({ addr }) => addr?.startsWith('0x'));
}

/** Returns whether anything changed that the user can see. */
function update(breakpoint: Breakpoint, reported: MiBreakpoint): boolean {
  const bound = boundLocation(reported);
  const line = Number(bound?.line ?? breakpoint.spec.line);
  // Watchpoints and catchpoints have no address to be bound to.
  const lacksCode = !bound && reported.addr !== undefined;
  const problem = reported.enabled === 'n' ? DISABLED : lacksCode ? NO_CODE : undefined;
  const condition = bound ? reported.cond : breakpoint.condition;
  const changed = line !== breakpoint.line || problem !== breakpoint.problem || condition !== breakpoint.condition;
  Object.assign(breakpoint, { line, problem, condition });
  return changed;
}
