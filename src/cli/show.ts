import { constants } from 'node:os';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { parseLaunchConfig } from '../config/launch.ts';
import { dump, heading } from '../console/dump/dump.ts';
import type { DumpFormat } from '../console/dump/format.ts';
import { Debugger } from '../debugger/debugger.ts';
import { openCapturedTerminal } from '../debugger/terminal/captured.ts';
import { messageOf } from '../format/errors.ts';
import { findExtent } from '../values/extent/find-extent.ts';

export interface ShowOptions {
  at: string;
  gdb: string;
  format?: DumpFormat;
}

/** Runs a program to a location, and prints one value. Standard output carries that value and nothing else. */
export async function show(program: string, expression: string, args: string[], options: ShowOptions): Promise<void> {
  const debug = await Debugger.create(parseLaunchConfig({ program, args, gdbPath: options.gdb }));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => void debug.close().then(() => process.exit(128 + constants.signals[signal])));
  }
  try {
    debug.on('message', (text) => process.stderr.write(text));
    await debug.load(() => openCapturedTerminal((output) => process.stderr.write(output)));
    // From here on GDB only narrates threads and stops.
    debug.removeAllListeners('message');
    await runTo(debug, options.at);
    const frame = debug.frame();
    const { format = { style: 'x' } } = options;
    const extent = await findExtent(frame, expression);
    (format.style === 'raw' ? process.stderr : process.stdout).write(heading(expression, extent));
    await printAll(dump(frame, extent, format));
  } finally {
    await debug.close();
  }
}

async function runTo(debug: Debugger, location: string): Promise<void> {
  // The location may be in a library that is not loaded yet, so one that GDB cannot find is no error until the end.
  const { bkpt } = await debug.gdb.send('-break-insert', ['-f', '--', location]).catch((error: unknown) => {
    throw new Error(`Cannot stop at ${location}: ${messageOf(error)}`);
  });
  let isFound = bkpt.pending === undefined;
  debug.gdb.onRecord('breakpoint-modified', () => (isFound = true));

  await new Promise<void>((resolve, reject) => {
    const missed = (what: string): void => {
      const never = isFound ? `before it reached ${location}` : `and GDB found no location ${location} in it`;
      reject(new Error(`The program ${what} ${never}.`));
    };
    debug.run.on('stopped', ({ description }) => (description ? missed(`stopped on ${description},`) : resolve()));
    debug.on('exited', ({ code, signal }) => missed(signal ? `was ended by ${signal}` : `exited with code ${code}`));
    debug.gdb.on('died', reject);
    debug.start().catch(reject);
  });
}

async function printAll(pieces: AsyncIterable<string | Buffer>): Promise<void> {
  try {
    await pipeline(Readable.from(pieces), process.stdout, { end: false });
  } catch (error) {
    // The reader has seen enough, as with `| head`.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
