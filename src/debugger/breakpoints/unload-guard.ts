import { unlessRefused } from '../../mi/errors.ts';
import type { MiBreakpoint } from '../../mi/schema/breakpoints.ts';
import type { Debugger } from '../debugger.ts';
import { boundLocation } from './breakpoint.ts';

/**
 * GDB does not notice when a `dprintf`'s library is unloaded. It then misses hits after a reload, or refuses to resume.
 * So while a log point may be in a library, this stops silently at each unload to reinsert stale log points.
 */
export class UnloadGuard {
  private readonly guarded = new Set<number>();
  private catchpoint: Promise<string | undefined> | undefined;
  private number: string | undefined;

  constructor(
    private readonly debug: Debugger,
    mend: () => Promise<unknown>,
  ) {
    const { gdb, run, control } = debug;
    let isCaught = false;
    // A silent stop does not name its cause.
    gdb.onRecord('breakpoint-modified', ({ bkpt }) => (isCaught ||= bkpt.number === this.number && bkpt.times !== '0'));
    run.filterStops(async (stop) => {
      if (!isCaught) return stop;
      isCaught = false;
      await mend();
      if (stop.record.reason) return stop;
      if (!control.isContinuing)
        return { ...stop, description: 'the unloading of a library, for the sake of a log point' };
      await gdb.send('-exec-continue', [], { thread: stop.thread });
      return undefined;
    });
  }

  async add(id: number, reported: MiBreakpoint): Promise<void> {
    const address = boundLocation(reported)?.addr;
    const symbol = address && (await unlessRefused(this.debug.gdb.console(`info symbol ${address}`)));
    if (symbol && !/ of .*\.so\b/.test(symbol)) return;
    this.guarded.add(id);
    this.number = await (this.catchpoint ??= this.catchUnloads());
  }

  async remove(id: number): Promise<void> {
    const { number } = this;
    if (!this.guarded.delete(id) || this.guarded.size > 0) return;
    this.catchpoint = this.number = undefined;
    if (number) await unlessRefused(this.debug.gdb.send('-break-delete', [number]));
  }

  private async catchUnloads(): Promise<string | undefined> {
    const { gdb } = this.debug;
    // GDB mentions the catchpoint after its answer. The second command takes that text, which is not for the user.
    const [answer] = await Promise.all([unlessRefused(gdb.send('-catch-unload', ['.'])), gdb.console('echo')]);
    const number = answer?.bkpt.number;
    if (number) await gdb.send('-break-commands', [number, 'silent']);
    return number;
  }
}
