// All that is sent to this GDB is written here or comes from its own answers. No text of a script reaches it.
import { inPrivateFolder } from '../../debugger/private-folder.ts';
import { withDeadline } from '../../mi/cancellation.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { Gdb } from '../../mi/gdb.ts';
import { GdbProcess } from '../../mi/process.ts';
import { CommandTable, joinName, splitName, type Command } from './table.ts';

const DEADLINE_MS = 20_000;

/** Deprecated commands, which GDB may still accept but does not list. */
const DEPRECATED = [
  ...['flushregs', 'maintenance flush-symbol-cache', 'record restore', 'save-tracepoints', 'target record'],
  ...['logging on', 'logging off', 'index-cache on', 'index-cache off'].map((name) => `set ${name}`),
  ...[
    'target-async',
    'unwindonsignal',
    'record insn-number-max',
    'record memory-query',
    'record stop-at-limit',
  ].flatMap((name) => [`set ${name}`, `show ${name}`]),
];

/** Runs GDB without init files, in an empty folder so that file names are not completed as a setting's values. */
export function askGdbForCommands(gdbPath: string): Promise<CommandTable> {
  return inPrivateFolder(async (folder) => {
    const environment = { ...process.env, LC_ALL: 'C.UTF-8', PYTHONUNBUFFERED: undefined };
    const gdb = new Gdb(await GdbProcess.start(gdbPath, ['--nx'], environment, folder));
    return withDeadline(DEADLINE_MS, () => readCommands(gdb)).finally(() => gdb.close());
  });
}

async function readCommands(gdb: Gdb): Promise<CommandTable> {
  const [, , overview, summaries, manual] = await Promise.all([
    gdb.console('set width unlimited'),
    gdb.console('set max-completions unlimited'),
    gdb.console('help'),
    gdb.console('apropos .'),
    gdb.console('apropos -v .'),
  ]);
  const topics = new Set(headingsOf(overview));
  const table = new CommandTable(true);
  const commands: Command[] = [];
  for (const [heading, help] of helpByHeading(headingsOf(summaries), manual)) {
    if (topics.has(heading)) continue;
    const names = heading.split(', ');
    const command = { name: names[0] ?? '', help };
    commands.push(command);
    for (const name of names) addName(table, name, command);
  }
  await Promise.all(DEPRECATED.map((name) => addIfKnown(gdb, table, name)));
  await Promise.all([markMinor(gdb, table, ''), ...commands.map((each) => addDetails(gdb, table, each))]);
  return table;
}

function addName(table: CommandTable, name: string, command: Command): void {
  const [prefix, word] = splitName(name);
  table.add(prefix, { word, command });
}

async function addIfKnown(gdb: Gdb, table: CommandTable, name: string): Promise<void> {
  const help = table.exact(...splitName(name)) ? undefined : await unlessRefused(gdb.console(`help ${name}`));
  if (help && !help.includes('List of ')) addName(table, name, { name, help });
}

async function addDetails(gdb: Gdb, table: CommandTable, command: Command): Promise<void> {
  const { name } = command;
  if (table.isPrefix(name)) {
    command.needsSubcommand = (await unlessRefused(gdb.console(`help ${name} no-such-subcommand`))) === undefined;
    await markMinor(gdb, table, name);
  } else if (name.startsWith('set ')) {
    command.values = (await completionsAfter(gdb, name)).filter((value) => value !== 'NUMBER');
  }
}

/** Marks the names that GDB does not offer as completions. */
async function markMinor(gdb: Gdb, table: CommandTable, prefix: string): Promise<void> {
  const offered = new Set(await completionsAfter(gdb, prefix));
  for (const entry of table.startingWith(prefix, '')) entry.isMinor = offered.size > 0 && !offered.has(entry.word);
}

async function completionsAfter(gdb: Gdb, name: string): Promise<string[]> {
  const typed = joinName(name, '');
  const { matches = [] } = (await unlessRefused(gdb.send('-complete', [typed]))) ?? {};
  return matches.map((line) => line.slice(typed.length));
}

/** A heading is all of a command's names, as in `backtrace, where, bt`. */
function headingsOf(listing: string): string[] {
  return Array.from(listing.matchAll(/^(\S.*?) -- /gm), ([, heading = '']) => heading);
}

/** The long listing does not mark its headings, but has them in the same order as the short one. */
function helpByHeading(headings: string[], listing: string): Map<string, string> {
  const text = `\n${listing}`;
  let position = 0;
  const found = headings.map((heading) => {
    const start = text.indexOf(`\n\n${heading}\n`, position);
    if (start >= 0) position = start + heading.length + 2;
    return { heading, start: start < 0 ? position : start, body: position };
  });
  return new Map(found.map(({ heading, body }, index) => [heading, text.slice(body, found[index + 1]?.start).trim()]));
}
