// The one source of validation, of the manifest's `configurationAttributes` and of docs/launch.md.
import * as z from 'zod/mini';

// Each schema's own error says what it expects; `parse` adds the key and what was found.
const text = (): z.ZodMiniString => z.string('a string');
const nonEmpty = (what: string): z.ZodMiniString => text().check(z.minLength(1, what));
const textList = (): z.ZodMiniArray<z.ZodMiniString> => z.array(text(), 'an array of strings');
const flag = (): z.ZodMiniDefault<z.ZodMiniBoolean> => z._default(z.boolean('true or false'), false);

function described<Schema extends z.ZodMiniType>(description: string, schema: Schema): Schema {
  z.globalRegistry.add(schema, { description });
  return schema;
}

const common = {
  stopOnEntry: described(
    'Launch: `true` stops in `main`, and `"instruction"` at the very first instruction. Attach: stay stopped.',
    z._default(z.union([z.boolean(), z.literal('instruction')], 'true, false or "instruction"'), false),
  ),
  gdbPath: described(
    'The GDB to run: a path, or a name on PATH.',
    z._default(nonEmpty('the path or name of a GDB'), 'gdb'),
  ),
  gdbArgs: described('Further arguments for GDB, such as `--nx`.', z._default(textList(), [])),
  setupCommands: described(
    'GDB commands, console or MI, to run before the program starts or the target is connected. One that fails stops the launch.',
    z._default(textList(), []),
  ),
  followFork: described(
    'Which side of a `fork` to debug.',
    z._default(z.enum(['parent', 'child', 'both'], '"parent", "child" or "both"'), 'parent'),
  ),
  nonStop: described('Stop only the thread that has a reason to, and let the others run on.', flag()),
  record: described('Record from `main`, or from the attach, so that the program can be run backwards.', flag()),

  target: described(
    "What GDB's `target remote` takes: `host:port`, a device, a Unix socket or `| command`. To launch there, it must be an extended server.",
    z.optional(nonEmpty('the address of a server')),
  ),
  server: described(
    'A server to start first and to end afterwards, as a command and its arguments. Without `target`, it speaks on its standard streams. `true` is `gdbserver` on a pipe.',
    z.optional(z.union([z.literal(true), textList().check(z.minLength(1))], 'true, or an array with a command')),
  ),
  serverReady: described(
    'A regular expression for what `server` prints when it is ready. Without it, the connection is tried until it works.',
    z.optional(text()),
  ),
  sysroot: described("Where this machine has a copy of the target's libraries.", z.optional(text())),
  connectCommands: described(
    'GDB commands to run once the remote target is connected, such as `load` and `monitor reset`.',
    z._default(textList(), []),
  ),

  sourceFileMap: described(
    'For each folder that the program was built in, the folder where its sources are on this machine.',
    z._default(z.record(text(), text(), 'an object of build-time folders and local ones'), {}),
  ),
  debugFileDirectories: described('Further folders to search for separate debug files.', z._default(textList(), [])),
  debuginfod: described(
    'Fetch symbols, sources and libraries from these servers. `true` takes those in `DEBUGINFOD_URLS`.',
    z._default(z.union([z.boolean(), textList()], 'true, false or an array of URLs'), false),
  ),
  skipLibraries: described("Step over library code, such as the standard library's, and not into it.", flag()),
};

const launchSchema = z.object(
  {
    program: described(
      'The executable to debug. A relative path starts from `cwd`.',
      nonEmpty('the path of an executable'),
    ),
    args: described(
      'The arguments. An array reaches the program exactly as written. A string goes through `/bin/sh`, so `< in.txt` works.',
      z._default(z.union([textList(), text()], 'an array of strings, or one string'), []),
    ),
    cwd: described(
      "The program's working directory. Without it, the adapter's own, or the server's.",
      z.optional(text()),
    ),
    env: described(
      "Variables to lay over the program's inherited environment; `null` unsets one. GDB itself does not see them.",
      z._default(z.record(text(), z.nullable(z.string('a string or null')), 'an object of names and values'), {}),
    ),
    console: described(
      "Where the program's terminal is shown. In the Debug Console its standard input is at end of file.",
      z._default(
        z.enum(
          ['internalConsole', 'integratedTerminal', 'externalTerminal'],
          '"internalConsole", "integratedTerminal" or "externalTerminal"',
        ),
        'internalConsole',
      ),
    ),
    remoteProgram: described(
      "The executable's path on the remote target, if that is not `program`.",
      z.optional(text()),
    ),
    ...common,
  },
  'an object',
);

const attachSchema = z.object(
  {
    program: described(
      'The executable. It can be left out where GDB can find it.',
      z.optional(nonEmpty('the path of an executable')),
    ),
    pid: described(
      'The process to attach to; with `target`, on that machine. `${command:pickProcess}` offers a list.',
      z.optional(z.union([z.int().check(z.positive()), text()], 'a process id')),
    ),
    core: described('A core file. The debug session opens stopped.', z.optional(nonEmpty('the path of a core file'))),
    extendedRemote: described('Connect with `target extended-remote`, as some probes require.', flag()),
    ...common,
  },
  'an object',
);

export const SCHEMAS = { launch: launchSchema, attach: attachSchema };

export type LaunchConfig = { request: 'launch' } & z.output<typeof launchSchema>;
export type AttachConfig = { request: 'attach'; pid?: number } & Omit<z.output<typeof attachSchema>, 'pid'>;
export type Config = LaunchConfig | AttachConfig;

export function parseConfig(request: Config['request'], input: unknown): Config {
  const config = request === 'launch' ? { request, ...parse(launchSchema, input) } : parseAttach(input);
  if (config.record && config.nonStop)
    throw invalid('"record" and "nonStop" cannot both be on: GDB records only in all-stop mode');
  return config;
}

function parseAttach(input: unknown): AttachConfig {
  const { pid, ...rest } = parse(attachSchema, input);
  const isLive = [pid, rest.target, rest.server].some((key) => key !== undefined);
  if (!isLive && !rest.core) throw invalid('an attach needs "pid", "core", "target" or "server"');
  if (isLive && rest.core) throw invalid('"core" cannot go with "pid", "target" or "server"');
  if (pid !== undefined && !/^\s*0*[1-9]\d*\s*$/.test(String(pid))) {
    throw invalid(`"pid" must be a process id, but it is ${JSON.stringify(pid)}`);
  }
  return { request: 'attach', ...rest, pid: pid === undefined ? undefined : Number(pid) };
}

function parse<Schema extends z.ZodMiniType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = z.safeParse(schema, input, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message, input: found }) => {
    const key = z.core.toDotPath(path) || 'configuration';
    return `"${key}" must be ${message}, but it is ${found === undefined ? 'missing' : JSON.stringify(found)}`;
  });
  throw invalid(problems.join('; '));
}

function invalid(problem: string): Error {
  return new Error(`In the launch configuration, ${problem}.`);
}
