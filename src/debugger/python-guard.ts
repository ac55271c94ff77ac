import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import { runFromFile } from './user-command.ts';

const GUARD = `
import os, sys, gdb, __main__

sys.stdin = open(os.devnull)
os.set_inheritable(0, False)

class PythonInteractive(gdb.Command):
    """Evaluate one line of Python, and print its value.
Usage: python-interactive LINE"""

    def invoke(self, line, from_tty):
        if not line.strip():
            raise gdb.GdbError("There is no Python prompt here. Use pi EXPRESSION, or a block from python to end.")
        exec(compile(line + "\\n", "<string>", "single"), vars(__main__))

PythonInteractive("python-interactive", gdb.COMMAND_OBSCURE)
`;

/** GDB's standard input carries MI, so Python's prompts and child processes must not read from it. */
export async function guardAgainstPython(gdb: Gdb): Promise<void> {
  if ((await unlessRefused(gdb.console(`python exec(${JSON.stringify(GUARD)}, {})`))) !== undefined) return;
  // Without Python, the prompt would still read lines before failing. Ignore a failure to write the temporary file.
  await runFromFile(gdb, 'define python-interactive\npython pass\nend', {}).catch(() => undefined);
}
