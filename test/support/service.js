import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { compile, scratchFolder } from './programs.js';

/** What service.c puts in its block. */
export const BLOCK = Buffer.from(Array.from({ length: 296 }, (_, index) => (index % 5 ? index : 0)));

/** In a suite: returns a function that starts service.c, outside any debugger, until the test ends. */
export function services() {
  const running = [];
  afterEach(() => running.splice(0).forEach((child) => child.kill('SIGKILL')));
  return async (program = compile('service.c')) => {
    const child = spawn(program, { stdio: ['pipe', 'pipe', 'inherit'] });
    running.push(child);
    const exited = once(child, 'exit');
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    const answer = async () => (await lines.next()).value;
    await answer();
    return { pid: child.pid, exited, answer, ask: () => void child.stdin.write('work\n') };
  };
}

/** A core of service.c at its fault, written by GDB. */
export function gcore(program = compile('service.c')) {
  const core = join(scratchFolder(), 'my core');
  spawnSync('gdb', ['--nx', '--batch', '-ex', 'run crash', '-ex', `gcore ${core}`, program]);
  return core;
}

/** The same, written by the kernel. */
export function kernelCore(program = compile('service.c')) {
  const cwd = scratchFolder();
  spawnSync('sh', ['-c', 'ulimit -c unlimited; exec "$0" crash', program], { cwd });
  const [name] = readdirSync(cwd);
  if (!name) throw new Error('The kernel wrote no core here. Run: sudo sysctl kernel.core_pattern=core');
  return join(cwd, name);
}
