import type { Frame } from '../debugger/frame.ts';
import { runFromFile, runStatement } from '../debugger/user-command.ts';
import { GdbError } from '../mi/gdb.ts';
import { withoutPrivateVariables } from './convenience.ts';

const RESUMING = new Set('advance continue finish jump next nexti run signal start starti step stepi until'.split(' '));
const READING_LINES = new Set('actions commands define document if python while'.split(' '));

export interface Outcome {
  output: string;
  resumed: boolean;
  /** The frame that the command selected, as `up` and `thread` do. */
  selected: Frame | undefined;
}

/** Runs a GDB command for the user. `name` is the full name of its first word. */
export async function runCommand(frame: Frame, name: string, command: string): Promise<Outcome> {
  const { gdb, context } = frame;
  let selected: Frame | undefined;
  const stopListening = gdb.onRecord('thread-selected', ({ id, frame: innermost }) => {
    selected = frame.at(Number(innermost?.level ?? 0), Number(id));
  });
  try {
    // An alias can open a block unnoticed. Read from a file, the block ends with it and does not eat MI.
    const { text, log, resumed } = await (READING_LINES.has(name) && !command.includes('\n')
      ? runFromFile(gdb, command, context)
      : runStatement(gdb, inBackground(name, command), context));
    return { output: log + (/\bconv/.test(command) ? withoutPrivateVariables(text) : text), resumed, selected };
  } catch (error) {
    throw error instanceof GdbError ? new GdbError(error.text + error.message + hintFor(command)) : error;
  } finally {
    stopListening();
  }
}

/** In the foreground, GDB would take no other command until the program stopped again. */
function inBackground(name: string, command: string): string {
  return RESUMING.has(name) && !command.endsWith('&') ? `${command} &` : command;
}

function hintFor(command: string): string {
  const [, letters, count, rest = ''] = /^x\s*\/([a-z]+)(\d+)(.*)/.exec(command) ?? [];
  return letters && count ? `\nThe count comes first: x/${count}${letters}${rest}` : '';
}
