import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, sourceOf } from './programs.js';

export const UART = 0x4000c000;
const FLAGS = '-g -mcpu=cortex-m3 -mthumb -ffreestanding'.split(' ');
const LAYOUT = '-Wl,--section-start=.vectors=0,-Ttext=0x100,-Tdata=0x20000000,--entry=reset';

const built = new Map();

function compiled(file, flags) {
  const key = [file, ...flags].join();
  if (!built.has(key)) {
    built.set(key, join(scratchFolder(), 'firmware.elf'));
    execFileSync('arm-none-eabi-gcc', [...FLAGS, LAYOUT, sourceOf(file), ...flags, '-o', built.get(key)], {
      stdio: 'pipe',
    });
  }
  return built.get(key);
}

/**
 * Runs firmware.c under QEMU to its first stop, with "ABCDEFGH" waiting at its UART. Returns a function that gives the
 * address and width of each read of a device since the last call, as QEMU saw it.
 */
export function runFirmware(adapter) {
  return run(adapter, 'firmware.c', ['-nostdlib', '-Wl,-Tbss=0x20000000', '-lc'], ['waiting', 'received']);
}

export function runHeapFirmware(adapter, flags) {
  return run(adapter, 'firmware-heap.c', ['-nostartfiles', '--specs=nosys.specs', ...flags], ['waiting']);
}

async function run(adapter, file, flags, at) {
  const program = compiled(file, flags);
  const serial = join(scratchFolder(), 'serial');
  const log = `${serial}.log`;
  execFileSync('mkfifo', [`${serial}.in`, `${serial}.out`]);
  const input = openSync(`${serial}.in`, 'r+');
  void adapter.closed.then(() => closeSync(input));
  writeSync(input, 'ABCDEFGH');

  const board = `-M lm3s6965evb -nic none -display none -monitor none -serial pipe:${serial} -kernel ${program}`;
  const target = `| exec qemu-system-arm ${board} -trace memory_region_ops_read -D ${log} -S -gdb stdio`;
  await adapter.attach(file, { program, target, gdbPath: 'gdb-multiarch', at });
  await adapter.stopped();

  let logged = readFileSync(log, 'utf8').length;
  return () => {
    const added = readFileSync(log, 'utf8').slice(logged);
    logged += added.length;
    return Array.from(added.matchAll(/addr (\w+) value \w+ size (\d+)/g), ([, where, size]) => [+where, +size]);
  };
}
