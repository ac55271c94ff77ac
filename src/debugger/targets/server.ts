import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { messageOf } from '../../format/errors.ts';
import { untilAborted } from '../../mi/cancellation.ts';
import { entrust } from '../../mi/janitor.ts';
import { signalGroup } from '../../mi/process.ts';
import { inPrivateFolder } from '../private-folder.ts';

const KEPT_OUTPUT = 2000;
/** After GDB disconnects, how long a server gets to end its program and exit. */
const EXIT_GRACE_MS = 1000;

/**
 * A debug server that we start and end. This also runs a `| command` target, since gdb-shell.sh gives it no streams.
 */
export class Server extends EventEmitter<{ printed: [] }> {
  private readonly child: ChildProcessWithoutNullStreams;
  /** Resolves with an error to report, when the server exits or fails to start. */
  private readonly gone: Promise<Error>;
  private readonly printing: Readable[];
  private output = '';

  constructor(
    [command = '', ...args]: string[],
    private readonly isOnPipe: boolean,
    print: (output: Buffer) => void,
  ) {
    super();
    const child = (this.child = spawn(command, args, { detached: true }));
    child.stdin.on('error', () => undefined);
    if (child.pid !== undefined) child.once('exit', entrust({ group: child.pid }));
    this.printing = isOnPipe ? [child.stderr] : [child.stdout, child.stderr];
    for (const stream of this.printing) {
      stream.on('data', (chunk: Buffer) => {
        this.output = (this.output + chunk.toString()).slice(-KEPT_OUTPUT);
        print(chunk);
        this.emit('printed');
      });
    }
    this.gone = once(child, 'exit').then(
      async ([code, signal]: unknown[]) => {
        await new Promise(setImmediate);
        return new Error(`The server ${command} ended (${String(signal ?? code)}). ${this.output}`.trim());
      },
      (error: unknown) => new Error(`Cannot start the server ${command}: ${messageOf(error)}`),
    );
  }

  /** Rejects with the server's last output if it exits before `work` is done. */
  unlessGone<T>(work: Promise<T>): Promise<T> {
    return Promise.race([work, this.gone.then((error) => Promise.reject(error))]);
  }

  async untilPrinted(pattern: RegExp): Promise<string[]> {
    while (!pattern.test(this.output)) await untilAborted(this.unlessGone(once(this, 'printed')));
    return pattern.exec(this.output) ?? [];
  }

  holdOutput(isHeld: boolean): void {
    for (const stream of this.printing) stream[isHeld ? 'pause' : 'resume']();
  }

  /** Joins the server's standard streams to a socket that only this user can reach, for `connect` to give to GDB. */
  throughSocket(connect: (path: string) => Promise<void>): Promise<void> {
    return inPrivateFolder(async (folder) => {
      const path = join(folder, 'server');
      const listener = createServer((socket) => {
        socket.on('error', () => undefined);
        socket.pipe(this.child.stdin);
        this.child.stdout.pipe(socket);
      });
      await once(listener.listen(path), 'listening');
      await connect(path).finally(() => listener.close());
    });
  }

  async close(): Promise<void> {
    const { pid, exitCode, signalCode, stdin } = this.child;
    if (this.isOnPipe) stdin.end();
    if (pid === undefined || exitCode !== null || signalCode !== null) return;
    const timers = (['SIGTERM', 'SIGKILL'] as const).map((signal, index) =>
      setTimeout(() => signalGroup(pid, signal), (index + Number(this.isOnPipe)) * EXIT_GRACE_MS),
    );
    await this.gone;
    timers.forEach(clearTimeout);
  }
}
