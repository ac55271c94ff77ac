import type { CommandOptions, Gdb } from '../mi/gdb.ts';
import type { MiCommands } from '../mi/schema.ts';
import type { StopCache } from './stop-cache.ts';

/** A place to evaluate in. Every command sent through it names its thread and frame. */
export class Frame {
  constructor(
    readonly gdb: Gdb,
    readonly cache: StopCache,
    /** Undefined while no thread is stopped, when there are only globals. */
    readonly thread: number | undefined,
    readonly level: number,
  ) {}

  /** Another frame, of this thread or of another. */
  at(level: number, thread = this.thread): Frame {
    return new Frame(this.gdb, this.cache, thread, level);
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

  /** Like `StopCache.remember`, for an answer that differs between frames. */
  remember<T>(key: string, compute: () => Promise<T>): Promise<T> {
    return this.cache.remember(`${this.thread ?? ''}#${this.level} ${key}`, compute);
  }

  get context(): CommandOptions {
    return this.thread === undefined ? {} : { thread: this.thread, frame: this.level };
  }
}
