// Checks, loads and runs an executable, for any target that has one.
import type { LaunchConfig } from '../../config/launch.ts';
import { quoteFileName, quoteShell } from '../../format/quote.ts';
import { GdbError, unlessRefused } from '../../mi/errors.ts';
import type { Gdb } from '../../mi/gdb.ts';
import { machineOf, type FileStatus } from '../machine/machine.ts';
import { RECORDABLE_GLIBC } from '../recording.ts';

export async function checkFile(gdb: Gdb, path: string, noun: string, advice: string): Promise<FileStatus> {
  const machine = machineOf(gdb);
  const status = await machine.stat(path);
  if (!status)
    throw new Error(`The ${noun} ${path} does not exist${machine.isLocal ? '' : ' where GDB runs'}. ${advice}`);
  if (status.kind !== 'file') throw new Error(`The ${noun} ${path} is a directory or a device, not a file.`);
  return status;
}

export function checkProgram(gdb: Gdb, path: string): Promise<FileStatus> {
  return checkFile(gdb, path, 'program', 'Build it first, or correct its path.');
}

/** GDB and gdbserver start a program through a shell, but quote its path only for some special characters. */
export function isUnsafeForShell(path: string): boolean {
  return /[`|*?[\\{]/.test(path) && !/['!"()$&;<> \n\t]/.test(path);
}

/** Loads the program's symbols. Returns any warnings for the user. */
export async function loadExecutable(gdb: Gdb, path: string): Promise<string> {
  const { text, log } = await gdb.consoleWithLog(`file ${quoteFileName(path)}`).catch((error: unknown) => {
    throw error instanceof GdbError ? new Error(`GDB cannot load the program: ${error.message}`) : error;
  });
  // GDB says the same of a separate debug file that it tried, so only its last line counts.
  if (!/\(No debugging symbols found.*\n$/.test(text)) return log;
  return (
    `${log}${path} has no debug information, so there are no source lines or variables. ` +
    'Build it with -g, as in: gcc -g -O0 main.c\n'
  );
}

export async function setArguments(gdb: Gdb, { args }: LaunchConfig, cwd: string | undefined): Promise<void> {
  await Promise.all([
    args.length > 0 && gdb.console(`set args ${typeof args === 'string' ? args : args.map(quoteShell).join(' ')}`),
    cwd !== undefined && gdb.console(`set cwd ${cwd}`),
  ]);
}

/** The changes to the program's environment. `null` unsets. */
export function environmentOf({ env, record }: LaunchConfig): Record<string, string | null> {
  for (const name of Object.keys(env)) {
    if (!/^[^=\0]+$/.test(name)) throw new Error(`"${name}" in env cannot be the name of a variable.`);
  }
  return { ...(record ? RECORDABLE_GLIBC : {}), ...env };
}

export function notTracking(reason: string): string {
  return `trackAllocations is off: ${reason}. Heap lengths come from the allocator instead.\n`;
}

export async function runExecutable(gdb: Gdb, stopAt: 'main' | 'instruction' | undefined): Promise<void> {
  const hasMain = stopAt === 'main' && (await unlessRefused(gdb.console('info address main', { language: 'c' })));
  if (stopAt && !hasMain) await gdb.console('starti &');
  else await gdb.send('-exec-run', stopAt ? ['--start'] : []);
}
