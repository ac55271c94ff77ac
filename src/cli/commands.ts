import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { FORMAT_CHOICES, parseFormat, type DumpFormat } from '../console/xx.ts';
import { holdTerminal } from '../debugger/terminal/borrowed.ts';
import { messageOf } from '../format/errors.ts';
import type { ShowOptions } from './show.ts';

const FAILURE = 1;
const BAD_USAGE = 2;

function formatOption(text: string): DumpFormat {
  try {
    return parseFormat(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

const cli = new Command('giantword')
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError('Add --help for usage.')
  .exitOverride();

cli
  .command('dap')
  .description('serve the Debug Adapter Protocol on standard input and output')
  .action(async () => (await import('../adapter/server.ts')).serveDap());

cli
  .command('lsp')
  .description('serve the Language Server Protocol, for GDB scripts, on standard input and output')
  .option('--gdb <PATH>', 'the GDB whose commands to know', 'gdb')
  .addOption(new Option('--stdio', 'which many editors pass').hideHelp())
  .action(async ({ gdb }: { gdb: string }) => (await import('../language/server.ts')).serveLsp(gdb));

cli
  .command('show')
  .description('print all of one value of a program, a core file or a process')
  .usage('PROGRAM EXPRESSION (--at LOCATION | --core FILE | --pid N) [options] [-- ARGS...]')
  .argument('<PROGRAM>', 'the executable, built with -g')
  .argument('<EXPRESSION>', 'a variable, a pointer, a register or an address')
  .argument('[ARGS...]', "the program's arguments")
  .option('--at <LOCATION>', 'run to FILE:LINE, a function or *ADDRESS')
  .option('--core <FILE>', 'read a core file')
  .option('--pid <N>', 'read a running process, and leave it running')
  .option('--format <F>', `${FORMAT_CHOICES} (default: xg)`, formatOption)
  .option('--gdb <PATH>', 'the GDB to run', 'gdb')
  .option('--visualizer-file <FILE>', "a Natvis file for the program's types")
  .version(manifest.version)
  .addHelpText('after', '\nExit codes: 0 the value was printed, 1 it could not be, 2 bad usage.')
  .hook('preAction', (command) => {
    const { at, core, pid } = command.opts<ShowOptions>();
    if ([at, core, pid].filter((given) => given !== undefined).length !== 1)
      command.error('error: give one of --at, --core and --pid');
  })
  .action(async (program: string, expression: string, args: string[], options: ShowOptions) =>
    (await import('./show.ts')).show(program, expression, args, options),
  );

cli.command('hold-terminal <SOCKET> [GDB]', { hidden: true }).action(holdTerminal);

export async function runCommandLine(): Promise<void> {
  // A closed pipe is no fault. Whoever is writing learns of it from the write.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  try {
    await cli.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode && BAD_USAGE;
    } else {
      process.stderr.write(`giantword: ${messageOf(error)}\n`);
      process.exitCode = FAILURE;
    }
  }
}
