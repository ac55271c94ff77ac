import type { Frame } from '../debugger/frame.ts';
import { runFromFile, runStatement } from '../debugger/user-command.ts';
import { GdbError } from '../mi/errors.ts';
import { withoutPrivateVariables } from './convenience.ts';

const RESUMING = /^(advance|jump|run|signal|starti?|until|(reverse-)?(continue|finish|nexti?|stepi?))$/;
const OPENS_BLOCK = /\b(actions|commands|define|document|if|python|py|while)\b/;
const RUNS_ANOTHER = new Set('eval faas frame interpreter-exec taas tfaas thread with'.split(' '));

export interface Outcome {
  output: string;
  resumed: boolean;
  /** The frame that the command selected, as `up` and `thread` do. */
  selected: Frame | undefined;
}

export function resumesProgram(name: string): boolean {
  return RESUMING.test(name);
}

/** Runs a GDB command for the user. `name` is the full name of its first word. */
export async function runCommand(frame: Frame, name: string, command: string): Promise<Outcome> {
  const { gdb, context } = frame;
  let selected: Frame | undefined;
  const stopListening = gdb.onRecord('thread-selected', ({ id, frame: innermost }) => {
    selected = frame.at(Number(innermost?.level ?? 0), Number(id));
  });
  try {
    const { text, log, resumed, fields } = await (mayOpenBlock(name, command)
      ? runFromFile(gdb, command, context)
      : runStatement(gdb, inBackground(name, command), context));
    const printed = log + (/\bconv/.test(command) ? withoutPrivateVariables(text) : text);
    // An MI command answers with fields, not text.
    const answered = command.startsWith('-') ? JSON.stringify(fields, undefined, 2) : '';
    // GDB has no record for selecting an inferior that has no thread.
    const idle = /^\[Switching to inferior (\d+) \[<null>\]/m.exec(text)?.[1];
    return { output: printed + answered, resumed, selected: idle ? frame.inGroup(`i${idle}`) : selected };
  } catch (error) {
    throw error instanceof GdbError ? new GdbError(error.text + error.message + hintFor(command)) : error;
  } finally {
    stopListening();
  }
}

/**
 * An alias or `with` can hide a block command. When run from a file, the block ends at EOF instead of consuming MI
 * input.
 */
function mayOpenBlock(name: string, command: string): boolean {
  return !command.includes('\n') && OPENS_BLOCK.test(RUNS_ANOTHER.has(name) ? command : name);
}

/** In the foreground, GDB would take no other command until the program stopped again. */
function inBackground(name: string, command: string): string {
  return resumesProgram(name) && !command.endsWith('&') ? `${command} &` : command;
}

function hintFor(command: string): string {
  const [, letters, count, rest = ''] = /^x\s*\/([a-z]+)(\d+)(.*)/.exec(command) ?? [];
  return letters && count ? `\nThe count comes first: x/${count}${letters}${rest}` : '';
}
