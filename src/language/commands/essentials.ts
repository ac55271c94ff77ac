import { CommandTable, splitName } from './table.ts';

/** Each command's names, the full one first. */
const ESSENTIALS = {
  alias: 'Gives a command another name.',
  'break, b': 'Sets a breakpoint.',
  call: 'Evaluates an expression for its effect.',
  commands: 'Lists, up to `end`, what to run when a breakpoint is hit.',
  define: 'Makes a command out of the lines up to `end`.',
  'define-prefix': 'Lets a command of your own have subcommands.',
  display: 'Prints an expression at every stop.',
  document: 'Makes the lines up to `end` the help of a command of your own.',
  dprintf: 'Prints formatted values whenever a place is reached.',
  echo: 'Prints text.',
  eval: 'Formats a line as `printf` would, and runs it.',
  'help, h': "Prints a command's help.",
  if: 'Runs the lines up to `else` or `end` if an expression is not zero.',
  'init-if-undefined': 'Sets a convenience variable that has no value yet.',
  output: 'Prints a value with nothing around it.',
  'pipe, |': "Sends a command's output to a shell command.",
  'print, p, inspect': 'Prints a value, and adds it to the history.',
  printf: 'Prints values by a format string.',
  'python, py': 'Runs a line of Python, or the lines up to `end`.',
  set: 'Changes a setting, or evaluates an assignment.',
  'set variable, set var': 'Evaluates an assignment.',
  'shell, !': 'Runs a shell command.',
  source: 'Runs the commands of another file.',
  while: 'Repeats the lines up to `end` for as long as an expression is not zero.',
  x: 'Prints memory.',
};

/** The commands that are known when there is no GDB to ask. */
export function essentialCommands(): CommandTable {
  const table = new CommandTable(false);
  for (const [joined, help] of Object.entries(ESSENTIALS)) {
    const names = joined.split(', ');
    const command = { name: names[0] ?? '', help };
    for (const name of names) {
      const [prefix, word] = splitName(name);
      table.add(prefix, { word, command, isMinor: name !== command.name });
    }
  }
  return table;
}
