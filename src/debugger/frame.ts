import type { CommandOptions } from '../mi/command.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { MiCommands } from '../mi/schema.ts';
import type { RunState } from './run-state.ts';
import type { StopCache } from './stop-cache.ts';

interface Owner {
  gdb: Gdb;
  run: RunState;
  cache: StopCache;
}

/** A place to evaluate in. Every command sent through it names its thread and frame. */
export class Frame {
  readonly gdb: Gdb;
  /** Its own process's, since the same address means something else in another. */
  readonly cache: StopCache;

  constructor(
    private readonly owner: Owner,
    /** Undefined while no thread is stopped, when there are only globals. */
    readonly thread: number | undefined,
    readonly level: number,
    readonly group = thread === undefined ? undefined : owner.run.processes.groupOf(thread),
  ) {
    this.gdb = owner.gdb;
    this.cache = owner.cache.forProcess(group ?? '');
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

  /** Like `StopCache.remember`, for an answer that differs between frames. */
  remember<T>(key: string, compute: () => Promise<T>): Promise<T> {
    return this.cache.remember(`${this.thread ?? ''}#${this.level} ${key}`, compute);
  }

  /** For an answer that holds at every stop in this frame's function, such as what the name of a type means there. */
  async rememberInFunction<T>(key: string, compute: () => Promise<T>): Promise<T> {
    const scope = await this.remember('function', () => this.identifyFunction());
    return scope ? this.cache.rememberAcrossStops(`${scope} ${key}`, compute) : this.remember(key, compute);
  }

  get context(): CommandOptions {
    return this.thread === undefined ? { group: this.group } : { thread: this.thread, frame: this.level };
  }

  /** Its start tells overloads apart, and its name tells what is inlined there. */
  private async identifyFunction(): Promise<string | undefined> {
    if (this.thread === undefined) return undefined;
    const [pc, info] = await Promise.all([
      unlessRefused(this.send('-data-evaluate-expression', ['(void (*)()) $pc'], { language: 'c' })),
      unlessRefused(this.send('-stack-info-frame')),
    ]);
    const [, address, offset = 0] = /^(0x[\da-f]+) <.*?(?:\+(\d+))?>$/.exec(pc?.value ?? '') ?? [];
    return address && info?.frame.func && `${BigInt(address) - BigInt(offset)} ${info.frame.func}`;
  }
}
