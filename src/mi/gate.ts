import type { Writable } from 'node:stream';

export interface GatedCommand {
  line: string;
  /** The thread that it looks at, which has to be stopped. */
  thread: number | undefined;
  mayResume: boolean;
  /** Returns whether it is still to be sent. */
  admit: (isThreadRunning: boolean) => boolean;
}

/**
 * Writes commands to GDB in their order, but none that looks at a running thread: its answer would be wrong, and on a
 * remote target GDB would crash. Behind a command that may resume the program, that is only known once it is answered.
 */
export class Gate {
  /** Whether each thread runs, where that differs from the rest. */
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

  /** A command that might have resumed the program has been answered. */
  noteAnswer(): void {
    this.resuming--;
    this.advance();
  }

  /** With no thread, it is said of all. */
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
      this.write(line);
    }
  }

  /** All that is sent in one turn goes in one system call. */
  private write(line: string): void {
    if (!this.input.writableCorked) {
      this.input.cork();
      process.nextTick(() => this.input.uncork());
    }
    this.input.write(line);
  }
}
