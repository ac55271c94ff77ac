import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { LaunchConfig } from '../config/launch.ts';
import { GdbError, unlessRefused, type Gdb } from '../mi/gdb.ts';
import { quoteFileName, quoteShell } from '../mi/quote.ts';

const SHELL_NAME = /^[A-Za-z_]\w*$/;

/** GDB adds these to the program's environment, or was given its own values of them. */
const GDB_VARIABLES = ['SHELL', 'GIANTWORD_USER_SHELL', 'LC_ALL', 'GIANTWORD_USER_LC_ALL', 'LINES', 'COLUMNS'];

/** An executable on this machine, and how to start it. */
export class Program {
  readonly path: string;
  private readonly cwd: string;

  /** Throws if the configuration cannot work, before anything has been started for it. */
  constructor(private readonly config: LaunchConfig) {
    this.cwd = resolve(config.cwd ?? '.');
    this.path = resolve(this.cwd, config.program);
    checkDirectory(this.cwd);
    checkExecutable(this.path);
    for (const name of Object.keys(config.env)) {
      if (!/^[^=\0]+$/.test(name)) throw new Error(`"${name}" in env cannot be the name of a variable.`);
    }
  }

  /** Returns notes for the user. */
  async load(gdb: Gdb): Promise<string> {
    const { args } = this.config;
    const [{ text, log }] = await Promise.all([
      gdb.consoleWithLog(`file ${quoteFileName(this.path)}`).catch((error: unknown) => {
        throw error instanceof GdbError ? new Error(`GDB cannot load the program: ${error.message}`) : error;
      }),
      args.length > 0 && gdb.console(`set args ${typeof args === 'string' ? args : args.map(quoteShell).join(' ')}`),
      gdb.console(`set cwd ${this.cwd}`),
    ]);
    // GDB says the same of a separate debug file that it tried, so only its last line counts.
    if (!/\(No debugging symbols found.*\n$/.test(text)) return log;
    return (
      `${log}${this.path} has no debug information, so there are no source lines or variables. ` +
      'Build it with -g, as in: gcc -g -O0 main.c\n'
    );
  }

  async start(gdb: Gdb, terminalDevice: string): Promise<void> {
    await this.arrangeSurroundings(gdb, terminalDevice);
    const { stopOnEntry } = this.config;
    if (stopOnEntry === false) await gdb.send('-exec-run');
    else if (stopOnEntry === true && (await hasMain(gdb))) await gdb.send('-exec-run', ['--start']);
    else await gdb.console('starti &');
  }

  /**
   * The shell does this, not GDB. `set environment` trims values and would apply LD_PRELOAD to the shell too, and
   * `inferior-tty` prints a warning on any terminal that already belongs to a session, as ours do.
   */
  private async arrangeSurroundings(gdb: Gdb, terminalDevice: string): Promise<void> {
    const inherited = Object.fromEntries(GDB_VARIABLES.map((name) => [name, process.env[name] ?? null]));
    const prelude = [`exec <>${quoteShell(terminalDevice)} >&0 2>&0`];
    const unsetByEnv: string[] = [];
    const setByEnv: string[] = [];
    for (const [name, value] of Object.entries({ ...inherited, ...this.config.env })) {
      if (SHELL_NAME.test(name)) prelude.push(value === null ? `unset ${name}` : `export ${name}=${quoteShell(value)}`);
      else if (value === null) unsetByEnv.push(`-u ${quoteShell(name)}`);
      else setByEnv.push(quoteShell(`${name}=${value}`));
    }
    await Promise.all([
      gdb.console('set inferior-tty /dev/null'),
      gdb.console(`set environment GIANTWORD_PRELUDE=${prelude.join('; ')}`),
      // A shell cannot set a name such as `log.level`.
      unsetByEnv.length + setByEnv.length > 0 &&
        gdb.console(`set exec-wrapper /usr/bin/env ${[...unsetByEnv, '--', ...setByEnv].join(' ')}`),
    ]);
  }
}

async function hasMain(gdb: Gdb): Promise<boolean> {
  return (await unlessRefused(gdb.console('info address main', { language: 'c' }))) !== undefined;
}

function checkDirectory(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`The working directory (cwd) ${path} does not exist.`);
  if (!stats.isDirectory()) throw new Error(`The working directory (cwd) ${path} is not a directory.`);
}

function checkExecutable(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`The program ${path} does not exist. Build it first, or correct its path.`);
  if (!stats.isFile()) throw new Error(`The program ${path} is a directory or a device, not an executable file.`);
  try {
    accessSync(path, constants.X_OK);
  } catch {
    throw new Error(`The program ${path} is not executable. If it is the compiled program, run chmod +x on it.`);
  }
}
