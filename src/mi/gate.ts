// Holds back commands that would inspect a running thread.
import type { Writable } from 'node:stream';

export interface GatedCommand {
  line: string;
  /** The thread that the command inspects, which has to be stopped. */
  thread: number | undefined;
  mayResume: boolean;
  /** Called when the command's turn comes. Returns false to drop it. */
  admit: (isThreadRunning: boolean) => boolean;
}

/**
 * Writes commands to GDB in order, but never one that inspects a running thread: its answer would be wrong, and on a
 * remote target GDB would crash. Such a command waits until any earlier one that may resume the program is answered.
 */
export class Gate {
  /** Whether each thread is running. `othersRun` applies to threads that are not listed. */
  private readonly threads = new Map<number, boolean>();
  private othersRun = false;
  private readonly waiting: GatedCommand[] = [];
  private resuming = 0;

  constructor(
    private readonly input: Writable,
    readonly isNonStop: boolean,
  ) {}

  send(command: GatedCommand): void {
    this.waiting.push(command);
    this.advance();
  }

  /** Call when GDB answers a command that may resume the program. */
  noteAnswer(): void {
    this.resuming--;
    this.advance();
  }

  /** Without a thread id, applies to every thread. */
  noteRunning(thread: number | undefined, isRunning: boolean): void {
    if (this.isNonStop && thread !== undefined) this.threads.set(thread, isRunning);
    else {
      this.threads.clear();
      this.othersRun = isRunning;
    }
  }

  isRunning(thread = 0): boolean {
    return this.threads.get(thread) ?? this.othersRun;
  }

  private advance(): void {
    for (let next; (next = this.waiting[0]) && (next.thread === undefined || this.resuming === 0);) {
      this.waiting.shift();
      const { thread, line, mayResume } = next;
      if (!next.admit(thread !== undefined && this.isRunning(thread))) continue;
      if (mayResume) this.resuming++;
      this.write(line, mayResume);
    }
  }

  /** Batches the writes of one event-loop turn into one system call. A motion that comes first does not wait. */
  private write(line: string, isMotion: boolean): void {
    if (!this.input.writableCorked && !isMotion) {
      this.input.cork();
      process.nextTick(() => this.input.uncork());
    }
    this.input.write(line);
  }
}
