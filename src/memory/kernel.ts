// Reads a stopped process of this machine from /proc, as GDB itself does, which saves a round trip to GDB.
import { closeSync, openSync, readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Frame } from '../debugger/frame.ts';
import { machineOf } from '../debugger/machine/machine.ts';
import { whenReady } from '../debugger/pending.ts';
import { askRepeatable } from '../debugger/snapshot.ts';
import { currentSignal } from '../mi/cancellation.ts';
import { ifAvailable } from '../mi/errors.ts';
import { allocate } from './spare-buffer.ts';

const FILE_KEY = 'memory file';

/** A small read. Undefined unless the kernel gives all of it, and then GDB has to be asked. Runs under `whenReady`. */
export function peekThroughKernel(frame: Frame, address: bigint, length: number): Buffer | undefined {
  const path = memoryFileOf(frame);
  if (!path) return undefined;
  try {
    const file = frame.cache.keep(FILE_KEY, () => openForThisTurn(frame, path));
    const bytes = Buffer.allocUnsafe(length);
    return readSync(file, bytes, 0, length, address) === length ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** The same for a large read, during which other requests are answered. */
export async function readThroughKernel(frame: Frame, address: bigint, length: number): Promise<Buffer | undefined> {
  const path = await whenReady(() => memoryFileOf(frame));
  if (!path || address > Number.MAX_SAFE_INTEGER) return undefined;
  const { epoch } = frame.cache;
  const bytes = await readWhole(path, length, Number(address)).catch(() => undefined);
  return epoch === frame.cache.epoch && isAtRest(frame) ? bytes : undefined;
}

/** Uses one system call. `readFile` would take a turn of the event loop for every half megabyte. */
export async function readWhole(path: string, count: number, position = 0): Promise<Buffer | undefined> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(allocate(count), 0, count, position);
    return bytesRead === count ? buffer : undefined;
  } finally {
    await file.close();
  }
}

/** Undefined wherever GDB might give other bytes than that file has. */
function memoryFileOf(frame: Frame): string | undefined {
  const { agent, cache, gdb, group = '', owner } = frame;
  const { processes } = owner.run;
  // Long work learns from its reads that it has been cancelled.
  currentSignal()?.throwIfAborted();
  if (!agent || !machineOf(gdb).isLocal || processes.isRemote || !isAtRest(frame)) return undefined;
  const pid = processes.pids.get(group) ?? 0;
  const isTracedHere = cache.keepAcrossStops('is traced here', () => processes.nativePids.includes(pid));
  const isPlain = isTracedHere && ifAvailable(() => askRepeatable(frame, agent, ['is_memory_plain', pid]));
  return isPlain ? `/proc/${pid}/mem` : undefined;
}

/** Breakpoints are in memory while any thread runs, and a command that is under way may call a function or store. */
function isAtRest({ gdb, owner: { run } }: Frame): boolean {
  return run.status === 'stopped' && !run.isRunning() && !gdb.isRunning() && gdb.isIdle;
}

/** A file that stayed open across an `exec` would go on showing the old memory. */
function openForThisTurn({ cache }: Frame, path: string): number {
  const file = openSync(path, 'r');
  setImmediate(() => {
    cache.drop(FILE_KEY);
    closeSync(file);
  });
  return file;
}
