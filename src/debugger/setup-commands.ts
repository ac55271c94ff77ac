import type { Command } from '../config/validate.ts';
import { messageOf } from '../format/errors.ts';
import { GdbError } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import { assertFinished, splitScript } from './script.ts';
import { runStatement } from './user-command.ts';

/** Yields what each of `setupCommands` printed. A block may be one entry with newlines, or an entry for each line. */
export async function* runSetupCommands(gdb: Gdb, commands: Command[]): AsyncGenerator<string> {
  const optional = commands.flatMap((each) =>
    typeof each !== 'string' && each.ignoreFailures ? each.text.trim() : [],
  );
  for (const statement of splitScript(
    commands.map((each) => (typeof each === 'string' ? each : each.text)).join('\n'),
  )) {
    // Printers are always honoured, and this would take the raw view away from our variable objects.
    if (statement.text === '-enable-pretty-printing') continue;
    try {
      assertFinished(statement);
      const { text, log } = await runStatement(gdb, withLiveOutput(statement.text));
      yield log + text;
    } catch (error) {
      if (error instanceof GdbError && optional.includes(statement.text)) continue;
      throw new Error(`The setup command "${statement.text}" failed: ${messageOf(error)}`, { cause: error });
    }
  }
}

/** A setup command may run a long build, or leave a server in the background. See gdb-shell.sh. */
function withLiveOutput(command: string): string {
  return command.replace(/^(shell\s|!)\s*(?=\S)/, 'shell --live ');
}
