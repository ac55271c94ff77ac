import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { LaunchConfig } from '../../config/launch.ts';
import { messageOf } from '../../format/errors.ts';
import { quoteShell } from '../../format/quote.ts';
import { inBackground } from '../../mi/cancellation.ts';
import type { Gdb } from '../../mi/gdb.ts';
import type { Terminal } from '../terminal/terminal.ts';
import {
  checkExecutable,
  checkProgram,
  environmentOf,
  isUnsafeForShell,
  notTracking,
  runExecutable,
  setArguments,
} from './executable.ts';
import type { Target, TargetHost } from './target.ts';

const SHELL_NAME = /^[A-Za-z_]\w*$/;

/** GDB adds these to the program's environment, or was given its own values of them. */
const GDB_VARIABLES = [
  'SHELL',
  'GIANTWORD_USER_SHELL',
  'LC_ALL',
  'GIANTWORD_USER_LC_ALL',
  'PYTHONUNBUFFERED',
  'LINES',
  'COLUMNS',
  'DEBUGINFOD_TIMEOUT',
  'DEBUGINFOD_RETRY_LIMIT',
];

/** An executable on this machine, which we start on a terminal of its own. */
export class LocalLaunch implements Target {
  readonly name: string;
  readonly program: string;
  readonly ownsProgram = true;
  private readonly cwd: string;
  private readonly environment: Record<string, string | null>;
  private terminal: Promise<Terminal> | undefined;

  constructor(private readonly config: LaunchConfig) {
    this.cwd = resolve(config.cwd ?? '.');
    checkDirectory(this.cwd);
    this.name = this.program = checkProgram(config.program);
    checkExecutable(this.program);
    const inherited = Object.fromEntries(GDB_VARIABLES.map((name) => [name, process.env[name] ?? null]));
    this.environment = { ...inherited, ...environmentOf(config) };
  }

  open({ openTerminal }: TargetHost): Promise<Terminal> {
    return (this.terminal ??= openTerminal());
  }

  async prepare({ gdb, say }: TargetHost): Promise<void> {
    await setArguments(gdb, this.config, this.cwd);
    if (!this.config.trackAllocations) return;
    try {
      const { recorderFor } = await import('../recorder/build.ts');
      const { LD_PRELOAD: others = process.env.LD_PRELOAD } = this.environment;
      this.environment.LD_PRELOAD = [await recorderFor(this.program), others].filter(Boolean).join(':');
    } catch (error) {
      say(notTracking(messageOf(error)));
    }
  }

  async connect(host: TargetHost): Promise<undefined> {
    const [{ gdb }, { device }] = [host, await this.open(host)];
    await this.arrangeSurroundings(gdb, device, 'i1');
    // An inferior that the user adds in the console starts with none of this.
    gdb.onRecord('thread-group-added', ({ id }) => {
      inBackground(() => this.arrangeSurroundings(gdb, device, id));
    });
  }

  start({ gdb }: TargetHost, stopAt: 'main' | 'instruction' | undefined): Promise<void> {
    return runExecutable(gdb, stopAt);
  }

  async drain(): Promise<void> {
    await (await this.terminal)?.drain();
  }

  holdOutput(isHeld: boolean): void {
    this.terminal?.then(
      (terminal) => terminal.holdOutput?.(isHeld),
      () => undefined,
    );
  }

  async close(): Promise<void> {
    const terminal = await this.terminal?.catch(() => undefined);
    await terminal?.drain();
    await terminal?.close();
  }

  /**
   * The shell does this, not GDB. `set environment` trims values and would apply LD_PRELOAD to the shell too, and
   * `inferior-tty` prints a warning on any terminal that already belongs to a session, as ours do.
   */
  private async arrangeSurroundings(gdb: Gdb, terminalDevice: string, group: string): Promise<void> {
    const prelude = [`exec <>${quoteShell(terminalDevice)} >&0 2>&0`];
    if (isUnsafeForShell(this.program)) prelude.push(`giantword_program=${quoteShell(this.program)}`);
    const unsetByEnv: string[] = [];
    const setByEnv: string[] = [];
    for (const [name, value] of Object.entries(this.environment)) {
      if (SHELL_NAME.test(name)) prelude.push(value === null ? `unset ${name}` : `export ${name}=${quoteShell(value)}`);
      else if (value === null) unsetByEnv.push(`-u ${quoteShell(name)}`);
      else setByEnv.push(quoteShell(`${name}=${value}`));
    }
    await Promise.all([
      gdb.console('set inferior-tty /dev/null', { group }),
      gdb.console(`set environment GIANTWORD_PRELUDE=${prelude.join('; ')}`, { group }),
      // A shell cannot set a name such as `log.level`.
      unsetByEnv.length + setByEnv.length > 0 &&
        gdb.console(`set exec-wrapper /usr/bin/env ${[...unsetByEnv, '--', ...setByEnv].join(' ')}`),
    ]);
  }
}

function checkDirectory(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`The working directory (cwd) ${path} does not exist.`);
  if (!stats.isDirectory()) throw new Error(`The working directory (cwd) ${path} is not a directory.`);
}
