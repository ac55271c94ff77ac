// The target that is a program we start on GDB's machine.
import type { LaunchConfig } from '../../config/launch.ts';
import { messageOf } from '../../format/errors.ts';
import { quoteShell } from '../../format/quote.ts';
import { inBackground } from '../../mi/cancellation.ts';
import type { Gdb } from '../../mi/gdb.ts';
import { sanitizerOptions } from '../exceptions/runtime-checks.ts';
import { machineOf, type FileStatus } from '../machine/machine.ts';
import type { Terminal } from '../terminal/terminal.ts';
import { environmentOf, isUnsafeForShell, notTracking, runExecutable, setArguments } from './executable.ts';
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

/** An executable on GDB's machine, which we start on a terminal of its own. */
export class Launch implements Target {
  readonly name: string;
  readonly program: string;
  readonly folder: string;
  readonly ownsProgram = true;
  private environment: Record<string, string | null>;
  private terminal: Promise<Terminal> | undefined;

  constructor(private readonly config: LaunchConfig) {
    this.folder = config.cwd ?? process.cwd();
    this.name = this.program = config.program;
    this.environment = environmentOf(config);
  }

  async check(gdb: Gdb, { isExecutable }: FileStatus): Promise<void> {
    const { program, folder } = this;
    const directory = await machineOf(gdb).stat(folder);
    if (directory?.kind !== 'directory')
      throw new Error(`The working directory (cwd) ${folder} ${directory ? 'is not a directory' : 'does not exist'}.`);
    if (!isExecutable)
      throw new Error(`The program ${program} is not executable. If it is the compiled program, run chmod +x on it.`);
  }

  open({ openTerminal }: TargetHost): Promise<Terminal> {
    return (this.terminal = openTerminal());
  }

  async prepare({ gdb, say }: TargetHost): Promise<void> {
    const { environment: inherited } = machineOf(gdb);
    const restored = Object.fromEntries(GDB_VARIABLES.map((name) => [name, inherited[name] ?? null]));
    const [terminal, options] = await Promise.all([
      this.terminal,
      sanitizerOptions(gdb, this.program, { ...inherited, ...this.environment }),
      setArguments(gdb, this.config, this.folder),
    ]);
    this.environment = { ...restored, ...terminal?.variables, ...this.environment, ...options };
    if (!this.config.trackAllocations) return;
    try {
      const { recorderFor } = await import('../recorder/build.ts');
      const { LD_PRELOAD: others = inherited.LD_PRELOAD } = this.environment;
      this.environment.LD_PRELOAD = [await recorderFor(gdb, this.program), others].filter(Boolean).join(':');
    } catch (error) {
      say(notTracking(messageOf(error)));
    }
  }

  async connect({ gdb }: TargetHost): Promise<undefined> {
    const { redirection = '' } = (await this.terminal) ?? {};
    await this.arrangeSurroundings(gdb, redirection, 'i1');
    // An inferior that the user adds in the console starts with none of this.
    gdb.onRecord('thread-group-added', ({ id }) => {
      inBackground(() => this.arrangeSurroundings(gdb, redirection, id));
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
   * `inferior-tty` prints a warning on a terminal that already belongs to a session. With any `inferior-tty` the shell
   * leads a new session, and so the terminal that it opens becomes its controlling one.
   */
  private async arrangeSurroundings(gdb: Gdb, redirection: string, group: string): Promise<void> {
    const prelude = [`exec ${redirection}`];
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
