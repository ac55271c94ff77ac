// Opens a pseudo-terminal. It belongs to no session, so it becomes the controlling terminal of the program.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { ReadStream } from 'node:tty';
import { fileURLToPath } from 'node:url';
import { quoteShell } from '../../format/quote.ts';

const FLAGS = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;

export class Pty {
  /** What the program writes. */
  readonly output: Readable;
  /** Held open, since reading the master fails while no process has the slave open. */
  private readonly slave: number;

  private constructor(
    readonly master: number,
    readonly device: string,
  ) {
    this.slave = openSync(device, FLAGS);
    this.output = new ReadStream(master).on('error', () => undefined);
  }

  /** Throws where the machine has neither Perl nor Python. */
  static async open(gdbPath: string): Promise<Pty> {
    const master = openSync('/dev/ptmx', FLAGS);
    try {
      const script = fileURLToPath(new URL('unlock-pty.sh', import.meta.url));
      const helper = spawn('/bin/sh', [script, gdbPath], { stdio: ['ignore', 'pipe', 'ignore', master] });
      const [device] = await Promise.all([text(helper.stdout as Readable), once(helper, 'exit')]);
      return new Pty(master, device.trim());
    } catch (error) {
      closeSync(master);
      throw error;
    }
  }

  /**
   * Closing the master would send SIGHUP to a program that was left running. So a `cat` inherits it, and copies to
   * `laterOutput` until the last process closes the terminal.
   */
  close(laterOutput: 'ignore' | 'inherit'): void {
    closeSync(this.slave);
    if (this.isInUse())
      spawn('cat', { stdio: [this.master, laterOutput, 'ignore'], detached: true, cwd: '/' })
        .on('error', () => undefined)
        .unref();
    this.output.destroy();
  }

  /** Whether any process still has the slave open. Also delivers any unread output. */
  private isInUse(): boolean {
    const buffer = Buffer.alloc(64 * 1024);
    try {
      // A terminal holds less than this many reads. More means that someone is still writing.
      for (let reads = 0; reads < 32; reads++)
        this.output.emit('data', Buffer.from(buffer.subarray(0, readSync(this.master, buffer))));
      return true;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'EAGAIN';
    }
  }
}

export function redirectionTo(device: string): string {
  return `<>${quoteShell(device)} >&0 2>&0`;
}
