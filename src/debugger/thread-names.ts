import { closeSync, openSync, readSync } from 'node:fs';
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';

const LWP = /\b(?:LWP|process) (\d+)/;
/** Linux keeps 15 bytes of a name, and adds a newline. */
const buffer = Buffer.alloc(16);

interface Known {
  name: string;
  /** Where Linux has that name, if it is Linux's. */
  file: string | undefined;
}

/** `-thread-info` unwinds every thread. So GDB is asked once, and from then on Linux is, where that is possible. */
export class ThreadNames {
  private readonly known = new Map<number, Known>();

  /** `localPidsOf` gives each thread's process, if that is one of this machine. */
  constructor(
    private readonly gdb: Gdb,
    private readonly localPidsOf: (threads: number[]) => (number | undefined)[],
  ) {
    gdb.onRecord('thread-exited', ({ id }) => this.known.delete(Number(id)));
  }

  /** The user may have named one in the console. */
  forget(): void {
    for (const each of this.known.values()) each.file = undefined;
  }

  async of(threads: number[]): Promise<(string | undefined)[]> {
    const unsure = threads.filter((thread) => !this.reread(thread));
    if (unsure.length > 0) await this.ask(unsure.length === 1 ? unsure : []);
    return threads.map((thread) => this.known.get(thread)?.name);
  }

  private reread(thread: number): boolean {
    const known = this.known.get(thread);
    const name = known?.file && readName(known.file);
    if (known && name) known.name = name;
    return Boolean(name);
  }

  /** A remote target cannot be asked while it runs, and then the names are the last that it gave. */
  private async ask(only: number[]): Promise<void> {
    const { threads = [] } = (await unlessRefused(this.gdb.send('-thread-info', only))) ?? {};
    const pids = this.localPidsOf(threads.map(({ id }) => Number(id)));
    for (const [index, { id, 'target-id': label, name = label }] of threads.entries()) {
      const [pid, lwp] = [pids[index], LWP.exec(label)?.[1]];
      const file = pid && lwp ? `/proc/${pid}/task/${lwp}/comm` : undefined;
      this.known.set(Number(id), { name, file: file && readName(file) === name ? file : undefined });
    }
  }
}

function readName(path: string): string | undefined {
  try {
    const file = openSync(path, 'r');
    try {
      return buffer.toString('utf8', 0, readSync(file, buffer) - 1);
    } finally {
      closeSync(file);
    }
  } catch {
    return undefined;
  }
}
