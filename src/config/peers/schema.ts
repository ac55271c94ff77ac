// The keys of other GDB debuggers. Each description says what becomes of the key, in the manifest and in the docs.
import * as z from 'zod/mini';
import { PIPE_TRANSPORT } from '../schema.ts';
import { bool, commandList, described, text, textList, whole } from '../validate.ts';

const key = <Schema extends z.ZodMiniType>(fate: string, schema: Schema): z.ZodMiniOptional<Schema> =>
  described(fate, z.optional(schema));
const object = <Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
): z.ZodMiniObject<{ [Key in keyof Shape]: z.ZodMiniOptional<Shape[Key]> }, z.core.$loose> =>
  z.partial(z.looseObject(shape, 'an object'));
const readAs = (ours: string): string => `Read as \`${ours}\`.`;
const variables = (): z.ZodMiniType<Record<string, string | null>> => z.record(text(), z.nullable(text()), 'an object');

export const NOT_HONOURED = 'Not honoured: it gets a warning.';
export const REFUSED = 'Refused, since it would change where or what is debugged.';
const NOT_NEEDED = 'Not needed.';

const unhonoured = (): z.ZodMiniOptional => key(NOT_HONOURED, z.unknown());
const refused = (): z.ZodMiniOptional => key(REFUSED, z.unknown());
const needless = (): z.ZodMiniOptional => key(NOT_NEEDED, z.unknown());

const cppdbg = {
  MIMode: key('Only `gdb` is accepted.', text()),
  miDebuggerPath: key(readAs('gdbPath'), text()),
  miDebuggerArgs: key(readAs('gdbArgs'), text()),
  miDebuggerServerAddress: key(readAs('target'), text()),
  useExtendedRemote: key(readAs('extendedRemote'), bool()),
  postRemoteConnectCommands: key(readAs('connectCommands'), commandList()),
  customLaunchSetupCommands: key(
    'Read as `setupCommands`; from a `target remote` on, as `target` and `connectCommands`.',
    commandList(),
  ),
  launchCompleteCommand: key(
    'With a remote target, `None` stays stopped.',
    z.enum(['exec-run', 'exec-continue', 'None'], '"exec-run", "exec-continue" or "None"'),
  ),
  debugServerPath: key(readAs('server'), text()),
  debugServerArgs: key(readAs('server'), text()),
  serverStarted: key(readAs('serverReady'), text()),
  serverLaunchTimeout: key(readAs('serverTimeout'), whole('milliseconds')),
  coreDumpPath: key(readAs('core'), text()),
  additionalSOLibSearchPath: key("Sets GDB's `solib-search-path`.", text()),
  externalConsole: key(readAs('console'), bool()),
  logging: key(
    'Its `engineLogging` and `trace` are read as `trace`.',
    object({ engineLogging: z.unknown(), trace: z.unknown() }),
  ),
  symbolLoadInfo: key(NOT_HONOURED, object({ loadAll: bool(), exceptionList: text() })),
  hardwareBreakpoints: key(NOT_HONOURED, object({ require: bool() })),
  showDisplayString: unhonoured(),
  svdPath: unhonoured(),
  variables: unhonoured(),
  filterStdout: needless(),
  filterStderr: needless(),
  avoidWindowsConsoleRedirection: needless(),
  targetArchitecture: needless(),
  unknownBreakpointHandling: needless(),
  deploySteps: refused(),
};

const nativeDebug = {
  executable: key(readAs('program'), text()),
  gdbpath: key(readAs('gdbPath'), text()),
  debugger_args: key(readAs('gdbArgs'), textList()),
  remote: key('Says that `target` is an address.', bool()),
  autorun: key(readAs('connectCommands'), textList()),
  pathSubstitutions: key(readAs('sourceFileMap'), z.record(text(), text(), 'an object')),
  terminal: key(readAs('console'), z.nullable(text())),
  printCalls: key(readAs('trace'), bool()),
  showDevDebugOutput: key(readAs('trace'), bool()),
  valuesFormatting: needless(),
  frameFilters: needless(),
  registerLimit: unhonoured(),
  ssh: key(
    "Read as a `pipeTransport` through the system's `ssh`. A `password` is refused.",
    object({
      host: text(),
      port: z.union([z.int(), text()], 'a port'),
      user: text(),
      password: text(),
      keyfile: text(),
      useAgent: bool(),
      cwd: text(),
      bootstrap: text(),
      forwardX11: bool(),
      sourceFileMap: z.record(text(), text(), 'an object'),
    }),
  ),
};

const cdt = {
  gdb: key(readAs('gdbPath'), text()),
  gdbArguments: key(readAs('gdbArgs'), textList()),
  gdbNonStop: key(readAs('nonStop'), bool()),
  run: key('`preserve` is read as `stopOnEntry`.', text()),
  preConnectCommands: key(readAs('setupCommands'), textList()),
  initCommands: key(readAs('connectCommands'), textList()),
  preRunCommands: key(readAs('connectCommands'), textList()),
  imageAndSymbols: key(
    'Read as `symbol-file` and `load` commands.',
    object({ symbolFileName: text(), symbolOffset: text(), imageFileName: text(), imageOffset: text() }),
  ),
  verbose: key(readAs('trace'), bool()),
  logFile: key(readAs('trace'), text()),
  gdbAsync: needless(),
  steppingResponseTimeout: needless(),
  updateThreadInfo: needless(),
  openGdbConsole: unhonoured(),
  hardwareBreakpoint: unhonoured(),
  customResetCommands: unhonoured(),
  auxiliaryGdb: unhonoured(),
};

export const CDT_TARGET = object({
  type: text(),
  host: text(),
  port: z.union([z.int(), text()], 'a port'),
  parameters: textList(),
  connectCommands: textList(),
  server: text(),
  serverParameters: textList(),
  cwd: text(),
  environment: variables(),
  serverPortRegExp: text(),
  portDetectionTimeout: whole('milliseconds'),
  serverStartupDelay: z.unknown(),
  serverDisconnectTimeout: z.unknown(),
  watchServerProcess: z.unknown(),
  automaticallyKillServer: bool(),
  uart: z.unknown(),
});

const several = {
  arguments: key(readAs('args'), text()),
  environment: key(
    readAs('env'),
    z.union(
      [z.array(z.looseObject({ name: text(), value: z.nullable(text()) })), variables()],
      'an object, or an array of names and values',
    ),
  ),
  processId: key(readAs('pid'), z.union([z.int(), text()], 'a process id')),
  stopAtEntry: key(
    "Read as `stopOnEntry`. A function's name stops there.",
    z.union([bool(), text()], 'true, false or a function'),
  ),
  stopAtConnect: key(readAs('stopOnEntry'), bool()),
  stopAtBeginningOfMainSubprogram: key(readAs('stopOnEntry'), bool()),
};

const FOR_ONE_SYSTEM = z.record(text(), z.unknown(), 'an object');

/** Keys of ours, to which others give further forms. */
export const SHARED_KEYS = {
  pipeTransport: z.optional(
    object({ ...PIPE_TRANSPORT.shape, linux: FOR_ONE_SYSTEM, osx: FOR_ONE_SYSTEM, windows: FOR_ONE_SYSTEM }),
  ),
  target: z.optional(z.union([text(), z.int(), CDT_TARGET], 'a string or an object')),
  sourceFileMap: z.optional(
    z.record(text(), z.union([text(), z.looseObject({ editorPath: text() })], 'a folder'), 'an object'),
  ),
  debuginfod: z.optional(z.union([bool(), textList(), object({ enabled: bool() })], 'true, false or an array of URLs')),
};

export const PEERS = { cppdbg, 'Native Debug': nativeDebug, cdt, several };

export const PEER_SCHEMA = z.looseObject(
  { ...cppdbg, ...nativeDebug, ...cdt, ...several, ...SHARED_KEYS },
  'an object',
);

export type PeerConfig = z.output<typeof PEER_SCHEMA>;
