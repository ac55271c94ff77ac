import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, openSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { Socket } from 'node:net';
import { join } from 'node:path';
import type { Duplex, Readable } from 'node:stream';
import { promisify } from 'node:util';
import { makePrivateFolder } from '../private-folder.ts';
import type { Terminal } from './terminal.ts';

const DRAIN_DEADLINE_MS = 5000;

// Output passes unchanged, and a read finds end of file, since nobody can type here.
// The shell holds the terminal open until descriptor 3 closes, as it also does when this process is killed.
const HOLD_TERMINAL = 'stty -opost -echo -icanon min 0 time 0 && tty >&3 && read -r _ <&3';

interface Channel {
  device: string;
  output: Readable;
  close(): Promise<void>;
}

/** A terminal that nobody sees: all that the program writes to it goes to `deliver`. */
export async function openCapturedTerminal(deliver: (output: Buffer) => void): Promise<Terminal> {
  return new CapturedTerminal(await openPseudoTerminal().catch(openNamedPipe), deliver);
}

class CapturedTerminal implements Terminal {
  readonly device: string;
  private draining: Promise<void> | undefined;
  private receive: (chunk: Buffer) => void;

  constructor(
    private readonly channel: Channel,
    private readonly deliver: (output: Buffer) => void,
  ) {
    this.device = channel.device;
    this.receive = deliver;
    channel.output.on('data', (chunk: Buffer) => this.receive(chunk));
  }

  drain(): Promise<void> {
    return (this.draining ??= this.awaitMarker().finally(() => (this.draining = undefined)));
  }

  holdOutput(isHeld: boolean): void {
    this.channel.output[isHeld ? 'pause' : 'resume']();
  }

  close(): Promise<void> {
    return this.channel.close();
  }

  /** Writes a marker behind the program's output, and waits for it to come out at this end. */
  private awaitMarker(): Promise<void> {
    // Digits survive any output mode that the program may have left the terminal in.
    const marker = [0, 1].map(() => Math.floor(Math.random() * 2 ** 47)).join('');
    let held = Buffer.alloc(0);
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.receive = this.deliver;
        if (held.length > 0) this.deliver(held);
        held = Buffer.alloc(0);
        resolve();
      };
      const timer = setTimeout(finish, DRAIN_DEADLINE_MS);
      this.receive = (chunk) => {
        held = Buffer.concat([held, chunk]);
        const at = held.indexOf(marker);
        if (at < 0) {
          // Only its last bytes can be the start of the marker.
          this.deliver(held.subarray(0, -marker.length));
          held = held.subarray(-marker.length);
          return;
        }
        held = Buffer.concat([held.subarray(0, at), held.subarray(at + marker.length)]);
        finish();
      };
      writeFile(this.device, marker, { flag: constants.O_WRONLY | constants.O_NOCTTY }).catch(finish);
    });
  }
}

/** util-linux's `script` makes a pseudo-terminal, which Node cannot do without a native module. */
async function openPseudoTerminal(): Promise<Channel> {
  const script = spawn('script', ['--quiet', '--flush', '--command', HOLD_TERMINAL, '/dev/null'], {
    env: { PATH: process.env.PATH, SHELL: '/bin/sh' },
    stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
    detached: true,
  });
  const exited = once(script, 'exit');
  const holder = script.stdio[3] as Duplex;
  const [device] = await Promise.race([
    once(holder, 'data') as Promise<[Buffer]>,
    exited.then(() => Promise.reject(new Error('script made no terminal.'))),
  ]);
  return {
    device: device.toString().trim(),
    output: script.stdout as Readable,
    async close() {
      holder.destroy();
      script.kill('SIGKILL');
      await exited;
    },
  };
}

/** Where there is no `script`. The output is the same, but the program's C library holds it back in a buffer. */
async function openNamedPipe(): Promise<Channel> {
  const folder = makePrivateFolder();
  const device = join(folder.path, 'output');
  await promisify(execFile)('mkfifo', [device]);
  const output = new Socket({ fd: openSync(device, constants.O_RDWR | constants.O_NONBLOCK), writable: false });
  return {
    device,
    output,
    async close() {
      output.destroy();
      await folder.remove();
    },
  };
}
