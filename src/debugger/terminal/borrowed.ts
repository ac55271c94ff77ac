// The editor's terminal, lent to the program. The editor runs `giantword hold-terminal` there, which keeps the shell
// from reading the program's input, and tells us the device and then each signal, a line at a time, over a socket.
import { once } from 'node:events';
import { readlinkSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { currentSignal } from '../../mi/cancellation.ts';
import { inPrivateFolder } from '../private-folder.ts';
import type { Terminal } from './terminal.ts';

const OPEN_DEADLINE_MS = 30_000;

/** The terminal sends these to the holder, since the program runs in another session. */
const FORWARDED_SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGWINCH'] as const;

export async function borrowTerminal(
  runHolder: (socketPath: string) => Promise<void>,
  signalProgram: (signal: NodeJS.Signals) => void,
): Promise<Terminal> {
  const holder = await inPrivateFolder((folder) => acceptHolder(join(folder, 'terminal'), runHolder));
  const closed = new Promise((resolve) => holder.once('close', resolve));
  const lines = createInterface(holder).on('error', () => holder.destroy());
  const device = await new Promise<string>((resolve, reject) => {
    lines.once('line', resolve).once('close', () => reject(new Error('The terminal closed before it could be used.')));
  });
  lines.on('line', (line) => {
    const signal = FORWARDED_SIGNALS.find((name) => name === line);
    if (signal) signalProgram(signal);
  });
  return {
    device,
    drain: () => Promise.resolve(),
    async close() {
      holder.destroy();
      await closed;
    },
  };
}

async function acceptHolder(path: string, runHolder: (socketPath: string) => Promise<void>): Promise<Socket> {
  const server = createServer();
  let timer: NodeJS.Timeout | undefined;
  try {
    await once(server.listen(path), 'listening');
    return await new Promise<Socket>((resolve, reject) => {
      const giveUp = (): void => reject(new Error('The terminal did not open. Try "console": "internalConsole".'));
      timer = setTimeout(giveUp, OPEN_DEADLINE_MS);
      currentSignal()?.onAbort(giveUp);
      server.once('connection', resolve);
      runHolder(path).catch(reject);
    });
  } finally {
    clearTimeout(timer);
    server.close();
  }
}

/** The other end, which runs inside the editor's terminal until the adapter hangs up. */
export async function holdTerminal(socketPath: string): Promise<void> {
  const adapter = connect(socketPath);
  adapter.write(`${readlinkSync('/proc/self/fd/1')}\n`);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => adapter.write(`${signal}\n`));
  await once(adapter.resume(), 'close');
}
