import { inBackground } from '../mi/cancellation.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';

const FRAME_ARGUMENTS = 'print frame-arguments';
const STYLE = 'style enabled';

/** Under any other values, GDB would misread our commands, we would misread its answers, or a stop would do harm. */
const OURS = {
  'input-radix': '10',
  'output-radix': '10',
  'print address': 'on',
  // GDB would read the text behind each argument at every stop, even from a device, and run printers on it.
  [FRAME_ARGUMENTS]: 'none',
  // GDB 18 would put a terminal's colour codes and emoji in its error messages, which the editor shows as they are.
  [STYLE]: 'off',
  'trace-commands': 'off',
  verbose: 'off',
};

const choices = new WeakMap<Gdb, Map<string, string>>();
const showingArguments = new WeakSet<Gdb>();

/** The user's values of those settings hold while `send` is at work on a command of theirs, and at no other time. */
export function withUsersSettings<T>(gdb: Gdb, send: () => Promise<T>): Promise<T> {
  for (const [name, value] of choices.get(gdb) ?? []) inBackground(() => apply(gdb, name, value));
  const answer = send();
  inBackground(() => reclaimSettings(gdb));
  return answer;
}

/** Notes what the user has chosen, as in an init file, and puts our own values back. All is sent at once. */
export async function reclaimSettings(gdb: Gdb): Promise<void> {
  const settings = Object.entries(OURS).filter(([name]) => name !== FRAME_ARGUMENTS || !showingArguments.has(gdb));
  const [shown] = await Promise.all([
    Promise.all(settings.map(([name]) => unlessRefused(gdb.send('-gdb-show', name.split(' '), { isSilent: true })))),
    ...settings.map(([name, value]) => apply(gdb, name, value)),
  ]);
  const chosen = settings.flatMap(([name, ours], index) => {
    const value = shown[index]?.value ?? ours;
    return value === ours || name === STYLE ? [] : [[name, value] as const];
  });
  choices.set(gdb, new Map(chosen));
}

/**
 * A breakpoint's commands run at its stop, under our settings, where a `backtrace` would show no arguments. So once the
 * user has written any, their own choice holds for good, except on bare metal.
 */
export function showArgumentsForCommands(gdb: Gdb, isBareMetal: () => boolean): void {
  const stopListening = gdb.onRecord('breakpoint-modified', ({ bkpt: { script = [] } }) => {
    if (isBareMetal() || script.every((line) => /^(silent|printf |continue)/.test(line))) return;
    stopListening();
    showingArguments.add(gdb);
    const chosen = choices.get(gdb)?.get(FRAME_ARGUMENTS);
    if (chosen) inBackground(() => apply(gdb, FRAME_ARGUMENTS, chosen));
  });
}

/** A number in hex means the same under any radix. */
function apply(gdb: Gdb, name: string, value: string): Promise<unknown> {
  const word = /^\d+$/.test(value) ? `0x${Number(value).toString(16)}` : value;
  return gdb.send('-gdb-set', [...name.split(' '), word], { isSilent: true });
}
