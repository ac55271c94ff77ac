import { EventEmitter } from 'node:events';
import { uncancellable } from '../mi/cancellation.ts';
import { GdbError, unlessRefused, type Gdb } from '../mi/gdb.ts';
import type { MiBreakpoint } from '../mi/schema.ts';

export interface BreakpointSpec {
  path: string;
  line: number;
  condition: string | undefined;
}

export interface Breakpoint {
  /** Ours, and the same across restarts. */
  readonly id: number;
  readonly spec: BreakpointSpec;
  /** GDB's, while GDB has it. */
  number: string | undefined;
  /** The line that it landed on. */
  line: number;
  /** Why it cannot be hit, if it cannot. */
  problem: string | undefined;
}

const NOT_STARTED = 'The program has not been loaded yet.';
const NO_CODE = 'No code has been loaded for this line. Is the file part of the program, and built with -g?';

/** The breakpoints that the user wants, kept in step with GDB. They can be set before there is a GDB, and outlast it. */
export class Breakpoints extends EventEmitter<{ changed: [Breakpoint] }> {
  /** Resolves when the changes asked for so far have been made. */
  settled: Promise<unknown> = Promise.resolve();

  private readonly groups = new Map<string, Breakpoint[]>();
  private gdb: Gdb | undefined;
  private nextId = 1;

  /** Makes `specs` the whole of a group, such as one file's. A breakpoint that stays keeps its id and hit count. */
  reconcile(group: string, specs: BreakpointSpec[]): Promise<Breakpoint[]> {
    return this.inTurn(async () => {
      const unwanted = new Set(this.groups.get(group));
      const added: Breakpoint[] = [];
      const wanted = specs.map((spec) => {
        const kept = [...unwanted].find((old) => old.spec.line === spec.line && old.spec.condition === spec.condition);
        if (kept && unwanted.delete(kept)) return kept;
        const fresh = { id: this.nextId++, spec, number: undefined, line: spec.line, problem: NOT_STARTED };
        added.push(fresh);
        return fresh;
      });
      this.groups.set(group, wanted);
      // New ones go in first, so that a running program cannot slip past a breakpoint that is only being edited.
      await Promise.all([...added.map((each) => this.insert(each)), ...[...unwanted].map((each) => this.delete(each))]);
      return wanted;
    });
  }

  /** Sets every breakpoint in a new GDB. */
  connect(gdb: Gdb): Promise<void> {
    gdb.onRecord('breakpoint-modified', ({ bkpt }) => {
      const breakpoint = this.withNumber(bkpt.number);
      if (breakpoint && update(breakpoint, bkpt)) this.emit('changed', breakpoint);
    });
    return this.inTurn(async () => {
      this.gdb = gdb;
      await Promise.all(this.all().map((each) => this.insert(each).then(() => this.emit('changed', each))));
    });
  }

  disconnect(): void {
    this.gdb = undefined;
    for (const breakpoint of this.all()) breakpoint.number = undefined;
  }

  withNumber(number: string): Breakpoint | undefined {
    return this.all().find((breakpoint) => breakpoint.number === number);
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
    if (!this.gdb) return;
    const { path, line, condition } = breakpoint.spec;
    const args = ['-f', ...(condition ? ['-c', condition] : []), '--source', path, '--line', line];
    try {
      const { bkpt } = await this.gdb.send('-break-insert', args);
      breakpoint.number = bkpt.number;
      update(breakpoint, bkpt);
    } catch (error) {
      if (!(error instanceof GdbError)) throw error;
      breakpoint.problem = condition ? `Cannot stop on the condition "${condition}": ${error.message}` : error.message;
    }
  }

  private async delete({ number }: Breakpoint): Promise<void> {
    // GDB refuses if the user has already deleted it in the console.
    if (this.gdb && number) await unlessRefused(this.gdb.send('-break-delete', [number]));
  }
}

/** Returns whether anything changed that the user can see. */
function update(breakpoint: Breakpoint, reported: MiBreakpoint): boolean {
  const bound = (reported.locations ?? [reported]).find(({ addr }) => addr?.startsWith('0x'));
  const line = Number(bound?.line ?? breakpoint.spec.line);
  const problem = bound ? undefined : NO_CODE;
  const changed = line !== breakpoint.line || problem !== breakpoint.problem;
  Object.assign(breakpoint, { line, problem });
  return changed;
}
