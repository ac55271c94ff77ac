import { inBackground, uncancellable } from '../mi/cancellation.ts';
import type { Gdb } from '../mi/gdb.ts';
import { machineOf } from './machine/machine.ts';

/**
 * Pauses a program on GDB's machine with SIGSTOP. GDB's own interrupt is SIGINT, which a program can block or consume
 * with `sigwait`.
 */
export class PauseSignal {
  /** Resolves once GDB is set to stop at the signal. */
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

  /** Sends at most one signal per resume: a second could stay pending and cause another stop. */
  send(pid: number): void {
    if (!this.isOnItsWay) machineOf(this.gdb).signal(pid, 'SIGSTOP');
    this.isOnItsWay = true;
  }

  /** If another stop came before the pause, the signal is still pending and would abort a call into the program. */
  ignoreUntilResumed(): void {
    this.isIgnored = true;
    inBackground(() => this.gdb.console('handle SIGSTOP nostop noprint'));
  }
}
