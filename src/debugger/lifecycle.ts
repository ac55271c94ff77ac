// Starts the program, stops it at its entry, and lets it run to its end.
import type { Config } from '../config/launch.ts';
import { messageOf } from '../format/errors.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { Control } from './control.ts';
import { canReverse, startRecording } from './recording.ts';
import type { RunState } from './run-state.ts';
import type { Stop } from './stop.ts';
import type { Target, TargetHost } from './targets/target.ts';

interface Debuggee {
  config: Config;
  target: Target;
  run: RunState;
  control: Control;
}

/** Starts a launched program, or resumes an attached one from `firstStops`, as the configuration says. */
export async function beginRun(
  debuggee: Debuggee,
  host: TargetHost,
  firstStops: Stop[],
  shouldContinue: boolean,
): Promise<void> {
  const { config, target, run, control } = debuggee;
  const { stopOnEntry, record } = config;
  if (target.start) {
    if (config.request === 'launch' && config.noDebug) await ignoreStops(host.gdb, run);
    if (stopOnEntry || record) watchForEntry(debuggee, host);
    await target.start(
      host,
      stopOnEntry === 'instruction' ? 'instruction' : stopOnEntry || record ? 'main' : undefined,
    );
    return;
  }

  const thread = firstStops.at(-1)?.thread ?? run.processes.threadIds[0];
  if (thread === undefined) throw new Error('It has no process. Give "pid", or attach in "connectCommands".');
  if (target.refusal) {
    for (const stop of firstStops) run.report(stop);
    return;
  }
  await recordIfAsked(debuggee, host, thread);
  if (!stopOnEntry || shouldContinue) await control.continueSilently(thread);
  else
    for (const each of run.isNonStop ? run.processes.threadIds : [thread])
      run.report({ reason: 'entry', thread: each, record: {} });
}

function watchForEntry(debuggee: Debuggee, host: TargetHost): void {
  const { config, run, control } = debuggee;
  let isAtEntry = false;
  // If the user has a breakpoint at the entry too, GDB reports that one and deletes our temporary one.
  const stopListening = host.gdb.onRecord('breakpoint-deleted', () => (isAtEntry = true));
  const removeFilter = run.filterStops(async (stop) => {
    const isOurs = stop.record.disp === 'del' || stop.record['signal-name'] === '0' || !stop.record.reason;
    if (!isOurs && !isAtEntry) return stop;
    removeFilter();
    stopListening();
    await recordIfAsked(debuggee, host, stop.thread);
    if (!isOurs) return stop;
    if (config.stopOnEntry) return { ...stop, reason: 'entry' };
    await control.continueSilently(stop.thread);
    return undefined;
  });
}

async function recordIfAsked({ config, run }: Debuggee, { gdb, say }: TargetHost, thread: number): Promise<void> {
  if (!config.record || (await canReverse(gdb))) return;
  if (run.processes.threadIds.length > 1) {
    say('GDB cannot record a program that has several threads, so it will not run backwards.\n');
    return;
  }
  await startRecording(gdb, thread).catch((error: unknown) => {
    say(`GDB cannot record this program, so it will not run backwards: ${messageOf(error)}\n`);
  });
}

// Running as if there were no debugger: for `noDebug`, and while the program shuts down after `terminate`.

/** `all` leaves out SIGINT and SIGTRAP. SIGSTOP still stops, because Pause uses it. */
const NO_STOPS = [
  'disable',
  'handle all nostop noprint pass',
  'handle SIGINT nostop noprint pass',
  'handle SIGSTOP stop print nopass',
];

/** Disables every stop but Pause. */
async function ignoreStops(gdb: Gdb, run: RunState): Promise<void> {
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
    await control.continueSilently(thread);
  };
  run.filterStops(({ thread }) => resume(thread));
  if (send) await disarm().then(send);
  if (run.thread !== undefined) await resume(run.thread);
  else if (!send) await control.pause();
}
