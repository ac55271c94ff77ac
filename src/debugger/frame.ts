// The thread and frame that a command runs in.
import type { CommandOptions } from '../mi/command.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { MiCommands } from '../mi/schema.ts';
import type { Agent } from './agent.ts';
import type { RunState } from './run-state.ts';
import type { StopCache } from './stop-cache.ts';
import type { DebugFiles } from './symbols/debug-files.ts';

/** The parts of a `Debugger` that its frames use. */
export interface FrameOwner {
  gdb: Gdb;
  run: RunState;
  cache: StopCache;
  agent: Agent | undefined;
  debugFiles: DebugFiles;
  isBareMetal: boolean;
}

/** A stack frame to evaluate in. Every command sent through it names its thread and frame. */
export class Frame {
  readonly gdb: Gdb;
  /** Undefined where GDB has no Python. */
  readonly agent: Agent | undefined;
  /** The cache of this frame's process, since an address means something else in another. */
  readonly cache: StopCache;

  constructor(
    readonly owner: FrameOwner,
    /** Undefined while no thread is stopped, when there are only globals. */
    readonly thread: number | undefined,
    readonly level: number,
    readonly group = thread === undefined ? undefined : owner.run.processes.groupOf(thread),
  ) {
    this.gdb = owner.gdb;
    this.agent = owner.agent;
    this.cache = owner.cache.forProcess(group ?? 'none');
  }

  /** Another frame, of this thread or of another. */
  at(level: number, thread = this.thread): Frame {
    return new Frame(this.owner, thread, level);
  }

  /** An inferior that has no thread, because it has not been run. */
  inGroup(group: string): Frame {
    return new Frame(this.owner, undefined, 0, group);
  }

  send<Name extends keyof MiCommands>(
    name: Name,
    args: (string | number)[] = [],
    options: CommandOptions = {},
  ): Promise<MiCommands[Name]> {
    return this.gdb.send(name, args, { ...this.context, ...options });
  }

  console(command: string, options: CommandOptions = {}): Promise<string> {
    return this.gdb.console(command, { ...this.context, ...options });
  }

  /** `remember`, `need` and `keep` are those of `StopCache`, with the key limited to this frame. */
  remember<T>(key: string, compute: () => Promise<T>): Promise<T> {
    return this.cache.remember(this.keyOf(key), compute);
  }

  need<T>(key: string, compute: () => Promise<T>): T {
    return this.cache.need(this.keyOf(key), compute);
  }

  keep<T>(key: string, create: () => T): T {
    return this.cache.keep(this.keyOf(key), create);
  }

  get context(): CommandOptions {
    return this.thread === undefined ? { group: this.group } : { thread: this.thread, frame: this.level };
  }

  private keyOf(key: string): string {
    return `${this.thread ?? ''}#${this.level} ${key}`;
  }
}
