import type { Frame } from '../debugger/frame.ts';
import { GdbError } from '../mi/gdb.ts';

const RESUMING_COMMANDS = 'advance continue finish jump next nexti run signal start starti step stepi until'.split(' ');
const RESUMING_ALIASES = 'c fg j n ni r s si u'.split(' ');

/** Runs a GDB command for the user, and returns what it printed. */
export async function runCommand(frame: Frame, command: string): Promise<string> {
  try {
    const { text, log } = await frame.gdb.consoleWithLog(inBackground(command), frame.context);
    return log + text;
  } catch (error) {
    throw error instanceof GdbError ? new GdbError(error.text + error.message) : error;
  } finally {
    frame.cache.forget();
  }
}

/** In the foreground, GDB would take no other command until the program stopped again. */
function inBackground(command: string): string {
  const word = /^\S*/.exec(command)?.[0] ?? '';
  const resumes =
    RESUMING_ALIASES.includes(word) || (word.length >= 3 && RESUMING_COMMANDS.some((name) => name.startsWith(word)));
  return resumes && !command.endsWith('&') ? `${command} &` : command;
}
