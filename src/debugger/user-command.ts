import { quoteShell } from '../format/quote.ts';
import type { Answer } from '../mi/command-queue.ts';
import type { CommandOptions } from '../mi/command.ts';
import { GdbError } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import { withPlainCapture } from './captured-text.ts';
import { machineOf } from './machine/machine.ts';
import { withUsersSettings } from './user-settings.ts';

const PIPE = /^(?:\||pipe\s)\s*(?:-d\s+(\S+)\s(.*?)\1|([^|]*)\|)(.*\S.*)$/;
const LAST_CONTINUE = /^(comm\w*\b.*\n\s*(?:c|cont|continue))(\s*\n\s*end)$/s;

/** Runs one statement that the user wrote: a console command, a whole block or an MI command. */
export function runStatement(gdb: Gdb, statement: string, context: CommandOptions = {}): Promise<Answer> {
  if (statement.includes('\n')) return runFromFile(gdb, continuingInBackground(statement), context);
  const options = { ...context, isUsers: true };
  // GDB answers a command as soon as it resumes the program. Its later output arrives during the silent commands that
  // follow it here, and so is not mistaken for another command's answer.
  return withUsersSettings(gdb, () =>
    statement.startsWith('-')
      ? gdb.execute(statement, options)
      : gdb.consoleWithLog(withGuardedPipe(gdb, statement), options),
  );
}

/** Runs a script through a temporary file, because MI cannot send a block. */
export function runFromFile(gdb: Gdb, script: string, context: CommandOptions): Promise<Answer> {
  return machineOf(gdb).withTemporaryFile(`${script}\n`, (file) => {
    return runStatement(gdb, `source ${file}`, context).catch((error: unknown) => {
      if (!(error instanceof GdbError && error.message.startsWith(file))) throw error;
      throw new GdbError(error.message.replace(/^.*\n/, ''), error.text);
    });
  });
}

/**
 * After a plain `continue` in a breakpoint's commands, GDB would accept no command until the program stayed stopped.
 */
function continuingInBackground(block: string): string {
  return block.replace(LAST_CONTINUE, '$1 &$2');
}

/** Routes a `pipe` through gdb-shell.sh. GDB does that by itself only for `shell`. */
function withGuardedPipe(gdb: Gdb, command: string): string {
  const [, delimiter, delimited, plain, shellCommand] = PIPE.exec(command) ?? [];
  if (!shellCommand) return command;
  // With no command, `pipe` repeats the last one.
  const source = (delimited ?? plain ?? '').trim();
  const head = `pipe ${delimiter ? `-d ${delimiter} ` : ''}${source && withPlainCapture(gdb, source)}`;
  return `${head} ${delimiter ?? '|'} "$SHELL" --piped -c ${quoteShell(shellCommand)}`;
}
