// Running as if there were no debugger: for `noDebug`, and while the program shuts down after `terminate`.
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { Control } from './control.ts';
import type { RunState } from './run-state.ts';

/** `all` leaves out SIGINT and SIGTRAP. SIGSTOP still stops, because Pause uses it. */
const NO_STOPS = [
  'disable',
  'handle all nostop noprint pass',
  'handle SIGINT nostop noprint pass',
  'handle SIGSTOP stop print nopass',
];

/** Disables every stop but Pause. */
export async function ignoreStops(gdb: Gdb, run: RunState): Promise<void> {
  run.filterStops(async (stop) => {
    if (stop.record['signal-name'] !== 'SIGTRAP') return stop;
    await gdb.console('signal SIGTRAP &', { thread: stop.thread });
    return undefined;
  });
  await Promise.all(NO_STOPS.map((command) => gdb.console(command)));
}

/** Gives the program a SIGTERM and sets it running. Without `send`, as on a remote stub, GDB delivers the signal. */
export async function runToEnd(
  { gdb, run, control }: { gdb: Gdb; run: RunState; control: Control },
  send: (() => void) | undefined,
): Promise<void> {
  const disarm = (): Promise<unknown> =>
    Promise.all([...NO_STOPS, 'record stop'].map((command) => unlessRefused(gdb.console(command))));
  let signal = send ? '0' : 'SIGTERM';
  const resume = async (thread: number): Promise<undefined> => {
    // This also drops the signal that the thread stopped with, which might kill it first.
    const queued = signal;
    signal = '0';
    await disarm();
    await unlessRefused(gdb.console(`queue-signal ${queued}`, { thread }));
    await control.carryOn(thread);
  };
  run.filterStops(({ thread }) => resume(thread));
  if (send) await disarm().then(send);
  if (run.thread !== undefined) await resume(run.thread);
  else if (!send) await control.pause();
}
