import { EventEmitter, once } from 'node:events';
import type { LaunchConfig } from '../config/launch.ts';
import { messageOf } from '../format/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import { signalGroup } from '../mi/process.ts';
import type { MemoryRange } from '../protocol/memory.ts';
import { Frame } from './frame.ts';
import { Program } from './program.ts';
import { RunState, type Exit } from './run-state.ts';
import { prepareForRust } from './rust.ts';
import { runSetupCommands } from './setup-commands.ts';
import { configureGdb, spawnGdb } from './start-gdb.ts';
import { StopCache } from './stop-cache.ts';
import { Stores } from './stores.ts';
import type { OpenTerminal, Terminal } from './terminal/terminal.ts';

/** GDB prints this ahead of the program's last output. We report the exit ourselves, after it. */
const EXIT_NOTICE = /^\[Inferior \d+ .* exited .*\]\n$/;

/** One GDB, one program and its terminal. It owns all three, and `close` ends them whatever state they are in. */
export class Debugger extends EventEmitter<{
  /** GDB's own messages, and ours. */
  message: [text: string];
  /** Comes after the last of the program's output. */
  exited: [Exit];
  /** Values may differ from what was last shown, though the program has not moved. */
  changed: [written: MemoryRange];
}> {
  readonly run: RunState;
  readonly cache = new StopCache();
  private readonly stores: Stores;
  private terminal: Terminal | undefined;
  private starting: Promise<unknown> = Promise.resolve();
  private readonly lifetime = new AbortController();
  private closing: Promise<void> | undefined;

  private constructor(
    readonly gdb: Gdb,
    readonly program: Program,
    private readonly config: LaunchConfig,
  ) {
    super();
    this.run = new RunState(gdb);
    this.stores = new Stores(gdb);
    this.run.on('stopped', () => this.stores.take());
    this.run.on('resumed', () => this.cache.endStop());
    this.run.on('stopped', () => this.cache.endStop());
    this.run.on('unwound', () => this.cache.forget());
    this.run.on('exited', (exit) => void this.reportExit(exit));
    gdb.on('output', (text) => this.say(EXIT_NOTICE.test(text) ? '' : text));
  }

  /** Starts GDB. The caller listens to the result, then calls `load` and `start`, and in every case `close`. */
  static async create(config: LaunchConfig): Promise<Debugger> {
    const program = new Program(config);
    return new Debugger(await spawnGdb(config), program, config);
  }

  async load(openTerminal: OpenTerminal): Promise<void> {
    await configureGdb(this.gdb, this.config);
    await prepareForRust(this.gdb, this.program.path);
    this.say(await this.program.load(this.gdb));
    for await (const text of runSetupCommands(this.gdb, this.config.setupCommands)) this.say(text);
    const terminal = await openTerminal((signal) => this.signalProgram(signal));
    if (this.closing) await terminal.close();
    else this.terminal = terminal;
  }

  async start(): Promise<void> {
    if (!this.terminal) throw new Error('The debug session has ended.');
    if (this.config.stopOnEntry) this.run.expectEntry();
    const starting = this.program.start(this.gdb, this.terminal.device);
    this.starting = starting;
    try {
      await starting;
    } catch (error) {
      // The shell's complaint, if it had one, is on the program's terminal.
      await this.terminal.drain();
      throw new Error(`Cannot start ${this.program.path}: ${messageOf(error)}`, { cause: error });
    }
  }

  async pause(): Promise<void> {
    await this.starting;
    await this.run.pause();
  }

  /** Resolves when the program, which a command has just resumed, has stopped or ended. */
  async untilStill(): Promise<void> {
    await this.gdb.settle();
    if (this.run.status === 'running') await once(this.run, 'still', { signal: this.lifetime.signal });
  }

  /** A frame of the stopped program; by default the innermost of the thread that stopped. */
  frame(thread = this.run.thread, level = 0): Frame {
    this.run.assertInspectable();
    return new Frame(this.gdb, this.cache, thread, level);
  }

  /** For GDB commands, many of which work whether or not the program is stopped. */
  frameOrGlobal(): Frame {
    return new Frame(this.gdb, this.cache, this.run.status === 'stopped' ? this.run.thread : undefined, 0);
  }

  /** To be called after anything that may have written to the program, or changed how GDB shows it. */
  noteChange(written?: MemoryRange): void {
    const stored = this.stores.take();
    this.cache.forget();
    this.emit('changed', written ?? stored);
  }

  close(): Promise<void> {
    return (this.closing ??= this.endEverything());
  }

  private async endEverything(): Promise<void> {
    this.lifetime.abort();
    this.signalProgram('SIGKILL');
    for (const emitter of [this, this.run, this.gdb]) emitter.removeAllListeners();
    await this.gdb.close();
    await this.terminal?.drain();
    await this.terminal?.close();
  }

  private async reportExit(exit: Exit): Promise<void> {
    try {
      await this.starting;
    } catch {
      // That was the shell's exit, not the program's, and `start` reports it.
      return;
    }
    await this.terminal?.drain();
    this.emit('exited', exit);
  }

  private signalProgram(signal: NodeJS.Signals): void {
    if (this.run.pid !== undefined) signalGroup(this.run.pid, signal);
  }

  private say(text: string): void {
    if (text) this.emit('message', text);
  }
}
