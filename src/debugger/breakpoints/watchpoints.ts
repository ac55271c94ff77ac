import { formatAddress } from '../../format/numbers.ts';
import type { CommandOptions } from '../../mi/command.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { MiBreakpoint } from '../../mi/schema/breakpoints.ts';
import type { Debugger } from '../debugger.ts';
import { listFrames } from '../stack.ts';
import { NotYet, onOneLine, type ByteRange, type DataPlace, type WatchedExpression } from './breakpoint.ts';

export const WATCH_COMMANDS = { write: 'watch', read: 'rwatch', readWrite: 'awatch' };

/** GDB's `max-value-size`, unless the user has changed it. */
export const LONGEST_WATCH = 65_536;

const DEEPEST_FRAME = 1000;

/** GDB gives the old and new value of these as numbers. */
export const WORD_TYPES: Partial<Record<number, string>> = { 1: 'char', 2: 'short', 4: 'int', 8: 'long long' };

/** Sets the watchpoints of one GDB. */
export class Watchpoints {
  /**
   * MI cannot watch a location, so a console command is used. GDB then announces the watchpoint as if it were the
   * user's.
   */
  isInserting = false;

  constructor(private readonly debug: Debugger) {}

  /** Returns the watchpoint, and the frame in which to set its condition. */
  async insert({ watched, access }: DataPlace): Promise<[MiBreakpoint, CommandOptions]> {
    const command = WATCH_COMMANDS[access];
    if ('address' in watched) {
      await assertReadable(this.debug, watched.address);
      const context = this.debug.frameOrGlobal().context;
      return [await this.create(`${command} ${expressionOf(watched)}`, { ...context, language: 'c' }), context];
    }
    const context = await this.findFrame(watched);
    const option = watched.byLocation ? '-location ' : '';
    return [await this.create(`${command} ${option}${onOneLine(watched.expression)}`, context), context];
  }

  private async create(command: string, context: CommandOptions): Promise<MiBreakpoint> {
    const { gdb } = this.debug;
    let created: MiBreakpoint | undefined;
    const stopListening = gdb.onRecord('breakpoint-created', ({ bkpt }) => (created = bkpt));
    this.isInserting = true;
    try {
      const answer = await gdb.console(command, context);
      if (!created) throw new Error(`GDB set no watchpoint. ${answer}`);
      return created;
    } finally {
      this.isInserting = false;
      stopListening();
    }
  }

  /**
   * Finds the watchpoint's frame again. The editor resends a data breakpoint at each edit, when the stack may differ.
   */
  private async findFrame({ expression, scope, isStatic }: WatchedExpression): Promise<CommandOptions> {
    const { gdb } = this.debug;
    const stack = (scope && (await unlessRefused(listFrames(gdb, scope.thread, 0, DEEPEST_FRAME)))) ?? [];
    for (const { level } of stack.filter((frame) => frame.function === scope?.function)) {
      const context = { thread: scope?.thread, frame: level };
      if (scope?.address === undefined) return context;
      if ((await unlessRefused(gdb.console(`output/x &(${onOneLine(expression)})`, context))) === scope.address)
        return context;
    }
    if (scope && !isStatic) throw new NotYet(`${expression} is not in scope.`);
    return this.debug.frameOrGlobal().context;
  }
}

/** GDB accepts a breakpoint at an unreadable address, and then refuses to resume the program. */
export async function assertReadable(debug: Debugger, address: bigint): Promise<void> {
  if (debug.run.processes.pids.size === 0)
    throw new NotYet('An address can only be used once the program has stopped.');
  if (!(await isReadable(debug, address))) throw new NotYet(`The program has no memory at ${formatAddress(address)}.`);
}

export async function isReadable({ gdb }: Debugger, address: bigint): Promise<boolean> {
  return (await unlessRefused(gdb.send('-data-read-memory-bytes', [formatAddress(address), 1]))) !== undefined;
}

function expressionOf({ address, count }: ByteRange): string {
  const word = WORD_TYPES[count];
  return `*(unsigned ${word ? `${word} *` : `char (*)[${count}]`}) ${formatAddress(address)}`;
}
