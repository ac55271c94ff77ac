import { inBackground, uncancellable } from '../mi/cancellation.ts';
import type { Gdb } from '../mi/gdb.ts';
import { machineOf } from './machine/machine.ts';

/**
 * The SIGSTOP that pauses a program on GDB's machine. GDB's own interrupt is a SIGINT, which a program can block or take with
 * `sigwait`. Nothing can take a SIGSTOP.
 */
export class PauseSignal {
  /** Resolves once GDB would stop for the signal. */
  heeded: Promise<unknown> = Promise.resolve();
  private isOnItsWay = false;
  private isIgnored = false;

  constructor(private readonly gdb: Gdb) {
    gdb.onRecord('running', () => {
      this.isOnItsWay = false;
      if (!this.isIgnored) return;
      this.isIgnored = false;
      this.heeded = uncancellable(() => gdb.console('handle SIGSTOP stop print')).catch(() => undefined);
    });
  }

  /** Once for each run: a second one could outlast the stop, and cause another. */
  send(pid: number): void {
    if (!this.isOnItsWay) machineOf(this.gdb).signal(pid, 'SIGSTOP');
    this.isOnItsWay = true;
  }

  /** The signal of a pause that was overtaken is still pending, and would break off a call into the program. */
  ignoreUntilResumed(): void {
    this.isIgnored = true;
    inBackground(() => this.gdb.console('handle SIGSTOP nostop noprint'));
  }
}
