import { inBackground } from '../mi/cancellation.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';

const FRAME_ARGUMENTS = 'print frame-arguments';
const STYLE = 'style enabled';

/**
 * With other values, GDB would misread our commands, we would misread its answers, or a stop would have side effects.
 */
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

/** Applies the user's values of these settings for the command that `send` sends, and then restores ours. */
export function withUsersSettings<T>(gdb: Gdb, send: () => Promise<T>): Promise<T> {
  for (const [name, value] of choices.get(gdb) ?? []) inBackground(() => apply(gdb, name, value));
  const answer = send();
  inBackground(() => reclaimSettings(gdb));
  return answer;
}

/** Saves the user's values, such as those from an init file, and restores ours. All commands are sent at once. */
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
 * A breakpoint's commands run under our settings, where `backtrace` would show no arguments. So once the user has
 * written any, their `print frame-arguments` stays in force, except on bare metal.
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
