import { execFileSync } from 'node:child_process';
import { compile, lineOf } from './programs.js';

const DIVIDER = '<next>';

/** What GDB prints for each of `lines`, typed at its own prompt with the program stopped at a tag. */
export function inPlainGdb(file, tag, lines) {
  const settings = [`set prompt ${DIVIDER}`, 'set confirm off', 'set width 0', 'set height 0', 'set editing off'];
  const commands = [...settings, `break ${file}:${lineOf(file, tag)}`, 'run'].flatMap((command) => ['-ex', command]);
  // GDB repeats a command on an empty line only at a terminal.
  const gdb = ['gdb', '-q', '-nx', '-iex', 'set style enabled off', ...commands, compile(file)];
  const output = execFileSync('script', ['-qE', 'never', '-c', gdb.map((word) => `'${word}'`).join(' '), '/dev/null'], {
    input: `${lines.join('\n')}\nquit\n`,
    encoding: 'utf8',
    env: { ...process.env, TERM: 'dumb', LC_ALL: 'C.UTF-8' },
  });
  const answers = output.replaceAll('\r', '').split(DIVIDER);
  return answers.slice(1, lines.length + 1).map((answer) => answer.replace(/\n$/, ''));
}
