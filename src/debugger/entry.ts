import type { Config } from '../config/launch.ts';
import { messageOf } from '../format/errors.ts';
import type { Control } from './control.ts';
import { ignoreStops } from './free-run.ts';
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
  isToRunOn: boolean,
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
  if (!stopOnEntry || isToRunOn) await control.carryOn(thread);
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
    await control.carryOn(stop.thread);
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
