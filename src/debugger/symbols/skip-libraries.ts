// GDB's `skip` goes by patterns of names, and no pattern fits a C library whose symbols are installed.
import type { Gdb } from '../../mi/gdb.ts';
import type { MiFrame } from '../../mi/schema/stack.ts';
import type { Control } from '../control.ts';
import type { RunState } from '../run-state.ts';
import type { Stop } from '../stop.ts';
import { searchableName } from './debuginfod.ts';
import { isLibrarySource, isOnThisMachine } from './sources.ts';

/** How far up the stack the user's code is looked for. */
const MAX_DEPTH = 100;

/** Carries on a step that has left the user's code, until it is back there. */
export function skipLibraries(gdb: Gdb, run: RunState, control: Control): void {
  /** For each thread, where it last stopped for the user, and so where its step began. */
  const origins = new Map<number, MiFrame | undefined>();
  const returning = new Set<number>();
  run.on('stopped', ({ thread, record }) => origins.set(thread, record.frame));

  run.filterStops(async (stop): Promise<Stop | undefined> => {
    const { thread, record } = stop;
    const [origin, here] = [origins.get(thread), record.frame];
    const hasReturned = returning.delete(thread) && record.reason === 'location-reached';
    const hasStepped = record.reason === 'end-stepping-range' && control.lineStep !== undefined;
    if (!here || !(hasReturned || hasStepped) || (origin && isLibrary(origin))) return stop;

    if (isLibrary(here)) await leaveLibrary(thread, here);
    else if (hasReturned && here.fullname === origin?.fullname && here.line === origin?.line) await stepOn(thread);
    else return stop;
    return undefined;
  });

  async function stepOn(thread: number): Promise<void> {
    await gdb.send(`-exec-${control.lineStep ?? 'step'}`, [], { thread, frame: 0 });
  }

  async function leaveLibrary(thread: number, here: MiFrame): Promise<void> {
    const { stack } = await gdb.send('-stack-list-frames', ['--no-frame-filters', 0, MAX_DEPTH], { thread });
    const level = stack.findIndex((frame) => !isLibrary(frame));
    const caller = stack[level];
    if (!caller) await gdb.send('-exec-continue', [], { thread });
    // Inlined code has no call to return from.
    else if (caller.addr === here.addr) await stepOn(thread);
    else {
      returning.add(thread);
      // `finish` would put the library's result into the user's value history.
      await gdb.execute(`-exec-until --thread ${thread} --frame ${level} --language c *${caller.addr} &`, { thread });
    }
  }
}

function isLibrary({ fullname = '' }: MiFrame): boolean {
  const isFetched = searchableName(fullname) !== fullname;
  return isFetched || !isOnThisMachine(fullname) || isLibrarySource(fullname);
}
