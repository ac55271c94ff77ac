// Decides whether a console line is a GDB command, `xx` or an expression.
import type { Frame } from '../debugger/frame.ts';
import { GdbError, unlessRefused } from '../mi/errors.ts';
import { firstWord } from './commands.ts';

interface Input {
  kind: 'command' | 'xx' | 'expression';
  text: string;
}

const FORCED = /^(-exec\s+|>\s*)/;

/** Strips a leading `-exec ` or `>`, which forces the line to be a command. */
export function splitPrefix(line: string): { isForced: boolean; text: string } {
  const text = line.trimStart();
  return { isForced: FORCED.test(text), text: text.replace(FORCED, '') };
}

/** Whether a line cannot be an expression: it starts with a prefix, `xx`, a /FMT or two words. */
export function isPlainlyCommand(line: string): boolean {
  return splitPrefix(line).isForced || /^\s*(xx(\/\w+)?\s+(?![-+*/%&|^<>=]+\s)\S|\w+(\/\w+)?\s+[\w$"'])/.test(line);
}

/** Classifies a console line without running it. */
export async function classify(frame: Frame, line: string): Promise<Input> {
  const { isForced, text } = splitPrefix(line.trim());
  const word = firstWord(text);
  const command: Input = word === 'xx' ? { kind: 'xx', text: text.slice(word.length) } : { kind: 'command', text };

  if (isForced || /^(xx?\/|\||! |#)/.test(text)) return command;
  if (await isShellEscape(frame, text)) return command;

  const rest = text.slice(word.length);
  const isCommand =
    word !== '' &&
    !rest.startsWith('::') &&
    (word === 'xx' || (await namesCommand(frame, word))) &&
    !(continuesExpression(rest) && (await isVariableInScope(frame, word)));
  return isCommand ? command : { kind: 'expression', text };
}

/**
 * Whether the text after a name continues an expression (`->next`, ` * 2`) rather than starting an argument (` *q`, `/x
 * y`).
 */
function continuesExpression(rest: string): boolean {
  const afterFormat = rest.replace(/^\/\w+(?=\s)/, '');
  return !/^\s/.test(afterFormat) || /^\s+(?!--\s)[-+*/%&|^<>=!?@,]+\s/.test(afterFormat);
}

/** `!ls -l` is for the shell. A lone `!shutdown` never is: it may be a variable that has just gone out of scope. */
async function isShellEscape(frame: Frame, text: string): Promise<boolean> {
  const [, word, rest = ''] = /^!([A-Za-z_][\w-]*)(\s+[^\s(].*)/.exec(text) ?? [];
  return word !== undefined && !continuesExpression(rest) && !(await isVariableInScope(frame, word));
}

/** `show user` looks a command up as GDB would to run it, abbreviations and aliases included, and runs nothing. */
async function namesCommand(frame: Frame, word: string): Promise<boolean> {
  try {
    await frame.console(`show user ${word}`);
    return true;
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    return !/^(Undefined|Ambiguous)/.test(error.message);
  }
}

async function isVariableInScope(frame: Frame, name: string): Promise<boolean> {
  const answer = await unlessRefused(frame.console(`info address ${name}`));
  if (!answer || /is (a function|a typedef|a label|constant|at 0x)/.test(answer)) return false;
  const address = /static storage at address (0x[\da-f]+)/.exec(answer)?.[1];
  if (!address) return true;
  // GDB finds the statics of every library that has debug information, and libc has its own `list`, `next` and `step`.
  const [home, here] = await Promise.all([objectFileAt(frame, address), objectFileAt(frame, '$pc')]);
  return home === here || !/\.so(\.\d+)*$/.test(home);
}

async function objectFileAt(frame: Frame, address: string): Promise<string> {
  const answer = await unlessRefused(frame.console(`info symbol ${address}`));
  return / in section \S+ of (.*)/.exec(answer ?? '')?.[1] ?? '';
}
