import { EventEmitter } from 'node:events';
import { constants } from 'node:os';
import { uncancellable } from '../mi/cancellation.ts';
import { GdbError, type Gdb } from '../mi/gdb.ts';
import type { MiStop } from '../mi/schema.ts';
import { unwindCall } from './unwind-call.ts';

export type Status = 'loaded' | 'running' | 'stopped' | 'ended';
export type Motion = 'continue' | 'next' | 'step' | 'finish';

export interface Stop {
  reason: 'entry' | 'breakpoint' | 'step' | 'pause' | 'signal' | 'watchpoint';
  thread: number;
  /** GDB's number for the breakpoint that was hit. */
  breakpoint?: string;
  /** The signal, in words. */
  description?: string;
}

export interface Exit {
  /** After a signal, 128 plus its number, as a shell reports it. */
  code: number;
  signal?: string;
}

/** GDB reads no commands while a user's script or a called function runs the program. It does heed a signal. */
const BUSY_AFTER_MS = 500;

export const KILLED = exitBySignal('SIGKILL');

/** The one owner of whether the program runs. It believes GDB's records, not the commands that were sent. */
export class RunState extends EventEmitter<{
  resumed: [];
  stopped: [Stop];
  exited: [Exit];
  /** Follows `stopped` and `exited` alike. */
  still: [];
  /** A cancelled call has been taken off a stack that the client may have seen meanwhile. */
  unwound: [];
}> {
  status: Status = 'loaded';
  pid: number | undefined;
  /** The thread of the latest stop. */
  thread: number | undefined;
  /** After a step out, the entry of GDB's value history that holds what the function returned. */
  returned: string | undefined;

  private awaitingEntry = false;
  private awaitingPause = false;
  private exit = KILLED;
  /** A stop that a breakpoint's commands, a hook or a script may yet resume from. */
  private unconfirmed: MiStop | undefined;
  private isConfirming = false;
  private strandedThread: number | undefined;

  constructor(private readonly gdb: Gdb) {
    super();
    gdb.onRecord('running', () => this.handleRunning());
    gdb.onRecord('stopped', (record) => this.handleStopped(record));
    gdb.onRecord('thread-group-started', ({ pid }) => (this.pid = Number(pid)));
    gdb.onRecord('thread-group-exited', () => this.handleProcessGone());
    gdb.on('stranded', (thread) => (this.strandedThread = thread));
    gdb.on('unwound', () => {
      if (this.status === 'stopped') this.unconfirmed = undefined;
    });
  }

  expectEntry(): void {
    this.awaitingEntry = true;
  }

  /** Throws unless the program can be looked at. Before it starts, its globals and types can. */
  assertInspectable(): void {
    if (this.status === 'running') throw new Error('The program is running. Pause it first.');
    if (this.status === 'ended') throw new Error('The program has ended.');
  }

  async resume(motion: Motion, thread: number): Promise<void> {
    this.assertInspectable();
    try {
      await this.gdb.send(`-exec-${motion}`, [], { thread, frame: 0 });
    } catch (error) {
      // To step out of `main` is to let the program finish.
      if (!(error instanceof GdbError && error.message.includes('outermost frame'))) throw error;
      await this.resume('continue', thread);
    }
  }

  async pause(): Promise<void> {
    if (this.status !== 'running') return;
    this.awaitingPause = true;
    const timer = setInterval(() => this.gdb.interrupt(), BUSY_AFTER_MS);
    await this.gdb.send('-exec-interrupt').finally(() => clearInterval(timer));
  }

  private handleRunning(): void {
    this.unconfirmed = undefined;
    if (this.status === 'running') return;
    this.status = 'running';
    this.emit('resumed');
  }

  private handleStopped(record: MiStop): void {
    const { reason, 'exit-code': octalCode = '0', 'signal-name': signal = '' } = record;
    if (reason === 'exited-signalled') this.exit = exitBySignal(signal);
    else if (reason === 'exited' || reason === 'exited-normally') this.exit = { code: parseInt(octalCode, 8) };
    else {
      this.unconfirmed = record;
      // If GDB has gone, that is reported in its own right.
      if (!this.isConfirming) uncancellable(() => this.confirmStop()).catch(() => undefined);
    }
  }

  /** GDB takes its next command only after it has done all that a stop sets off. */
  private async confirmStop(): Promise<void> {
    this.isConfirming = true;
    let record: MiStop | undefined;
    while (this.unconfirmed && this.unconfirmed !== record) {
      record = this.unconfirmed;
      await this.gdb.settle();
      await this.unwindStrandedCall(record);
    }
    this.isConfirming = false;
    if (!record || !this.unconfirmed) return;
    this.unconfirmed = undefined;
    this.status = 'stopped';
    this.thread = Number(record['thread-id'] ?? this.thread);
    this.returned = record['gdb-result-var'];
    this.emit('stopped', { ...this.explain(record), thread: this.thread });
    this.emit('still');
  }

  private async unwindStrandedCall(interruption: MiStop): Promise<void> {
    const thread = this.strandedThread;
    this.strandedThread = undefined;
    if (thread === undefined || !(await unwindCall(this.gdb, thread))) return;
    if (this.unconfirmed === interruption) this.unconfirmed = undefined;
    this.emit('unwound');
  }

  private explain(record: MiStop): Omit<Stop, 'thread'> {
    const reason = [record.reason].flat().join();
    const signal = record['signal-name'];
    // GDB stops at `main` with a temporary breakpoint, and at the first instruction with signal 0.
    if (this.awaitingEntry && (record.disp === 'del' || signal === '0' || reason === '')) {
      this.awaitingEntry = false;
      return { reason: 'entry' };
    }
    if (this.awaitingPause && signal === 'SIGINT') {
      this.awaitingPause = false;
      return { reason: 'pause' };
    }
    if (signal) return { reason: 'signal', description: `${signal}, ${record['signal-meaning'] ?? ''}` };
    if (reason.includes('watchpoint')) return { reason: 'watchpoint' };
    return record.bkptno ? { reason: 'breakpoint', breakpoint: record.bkptno } : { reason: 'step' };
  }

  /** How it ended is in a later record, or in none after `kill`. After `run`, a new process takes its place. */
  private handleProcessGone(): void {
    this.pid = this.unconfirmed = undefined;
    this.exit = KILLED;
    uncancellable(() => this.gdb.settle()).then(
      () => {
        if (this.pid !== undefined || this.status === 'ended') return;
        this.status = 'ended';
        this.emit('exited', this.exit);
        this.emit('still');
      },
      // GDB has gone too, which is reported in its own right.
      () => undefined,
    );
  }
}

function exitBySignal(signal: string): Exit {
  const numbers: Partial<Record<string, number>> = constants.signals;
  // GDB names real-time signals by number, as in SIG34.
  return { code: 128 + (numbers[signal] ?? Number(/\d+/.exec(signal)?.[0] ?? 0)), signal };
}
