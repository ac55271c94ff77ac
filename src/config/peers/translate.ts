// The one place where other debuggers' configurations become ours. See docs/switching.md.
import { dirname } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { quoteFileName, quoteShell } from '../../format/quote.ts';
import { parseConfig, type Config } from '../launch.ts';
import { locate } from '../paths.ts';
import { SCHEMAS } from '../schema.ts';
import { invalid, validate } from '../validate.ts';
import { Draft } from './draft.ts';
import { isSet, judgeKeys } from './leftovers.ts';
import { PEER_SCHEMA, PEERS, SHARED_KEYS, type PeerConfig } from './schema.ts';
import { findConnection, translateTarget } from './targets.ts';
import { translateTransport } from './transport.ts';

const OWN_KEYS = Object.keys({ ...SCHEMAS.launch.shape, ...SCHEMAS.attach.shape }).filter(
  (key) => !(key in SHARED_KEYS),
);
const REDIRECTION = /^(<|[12]?>>?|2>&1)$/;

/** Takes our keys and those of our peers, in any mixture. `hasTerminal` is whether the editor can open one. */
export function readConfig(
  request: Config['request'],
  input: object,
  hasTerminal: boolean,
): { config: Config; warnings: string[] } {
  const given = validate(PEER_SCHEMA, input);
  const draft = new Draft(request);
  const isFrom = (peer: keyof typeof PEERS): boolean => Object.keys(PEERS[peer]).some((key) => key in given);
  const isCppdbg = isFrom('cppdbg') || Array.isArray(given.environment);
  for (const key of OWN_KEYS) draft.keys[key] = given[key];
  draft.warnings.push(...judgeKeys(given));

  translateGdb(given, draft);
  translateTransport(given, draft);
  draft.set('program', given.executable);
  translateTarget(given, draft);
  translateCommands(given, draft);
  if (isCppdbg || isFrom('Native Debug') || isFrom('cdt') || typeof given.target === 'object') findConnection(draft);
  translateStart(given, draft);
  translateSurroundings(given, draft, isCppdbg, hasTerminal);
  const { program } = draft.keys;
  if (
    isFrom('cdt') &&
    !draft.isRemote &&
    !draft.keys.pipeTransport &&
    draft.keys.cwd === undefined &&
    typeof program === 'string'
  ) {
    draft.keys.program = locate(program, '.');
    draft.keys.cwd = dirname(locate(program, '.'));
  }

  const config = parseConfig(draft.request, draft.keys, (warning) => draft.warnings.push(warning));
  const misplaced = Object.keys(draft.keys).filter(
    (key) => !(key in SCHEMAS[draft.request].shape) && isSet(draft.keys[key]),
  );
  const pointless = misplaced
    .filter((key) => key !== 'console' && key !== 'noDebug')
    .map((key) => `"${key}" has no effect on this ${draft.request}.`);
  if (misplaced.some((key) => key === 'pid' || key === 'core'))
    throw invalid('"pid" and "core" need "request": "attach"');
  return { config, warnings: [...draft.warnings, ...pointless] };
}

function translateGdb(given: PeerConfig, draft: Draft): void {
  const { miDebuggerArgs, debuginfod, sourceFileMap = {}, logging } = given;
  for (const path of [given.miDebuggerPath, given.gdbpath, given.gdb]) draft.set('gdbPath', path);
  draft.set(
    'gdbArgs',
    given.debugger_args ?? given.gdbArguments ?? (miDebuggerArgs && parseArgsStringToArgv(miDebuggerArgs)),
  );
  draft.set('nonStop', given.gdbNonStop);
  draft.set(
    'debuginfod',
    typeof debuginfod === 'object' && !Array.isArray(debuginfod) ? (debuginfod.enabled ?? true) : debuginfod,
  );
  const folders = Object.entries(sourceFileMap).map(([built, here]) => [
    built,
    typeof here === 'string' ? here : here.editorPath,
  ]);
  draft.merge('sourceFileMap', { ...given.pathSubstitutions, ...(Object.fromEntries(folders) as object) });
  draft.set('trace', given.logFile);
  draft.set(
    'trace',
    [given.verbose, given.printCalls, given.showDevDebugOutput, logging?.engineLogging, logging?.trace].includes(true),
  );
}

function translateCommands(given: PeerConfig, draft: Draft): void {
  const { additionalSOLibSearchPath: libraries, imageAndSymbols = {} } = given;
  const { symbolFileName, symbolOffset, imageFileName, imageOffset = '' } = imageAndSymbols;
  const symbols =
    symbolFileName && `symbol-file ${symbolOffset ? `-o ${symbolOffset} ` : ''}${quoteFileName(symbolFileName)}`;
  const first = [libraries && `set solib-search-path ${libraries.replaceAll(';', ':')}`, symbols].flatMap((each) =>
    each ? [each] : [],
  );
  const own = draft.keys.setupCommands ?? [];
  if (Array.isArray(own))
    draft.keys.setupCommands = [...first, ...(given.preConnectCommands ?? []), ...(own as unknown[])];
  draft.append('setupCommands', given.customLaunchSetupCommands);

  const load = imageFileName ? [`load ${quoteFileName(imageFileName)} ${imageOffset}`] : [];
  if (draft.isRemote) draft.append('connectCommands', given.postRemoteConnectCommands);
  for (const list of [given.autorun, given.initCommands, load, given.preRunCommands])
    draft.append('connectCommands', list);
}

function translateStart(given: PeerConfig, draft: Draft): void {
  const { stopAtEntry, launchCompleteCommand = 'exec-run' } = given;
  const isLaunch = draft.request === 'launch';
  if (isLaunch && launchCompleteCommand !== 'exec-run' && !draft.isRemote) {
    throw invalid(
      `"launchCompleteCommand" is "${launchCompleteCommand}", but no command connects to a target. Give "pid" or "target" in an attach`,
    );
  }
  const staysStopped = given.stopAtConnect === true || given.run === 'preserve' || launchCompleteCommand === 'None';
  const stopsInMain = stopAtEntry === true || given.stopAtBeginningOfMainSubprogram === true;
  if (isLaunch ? stopsInMain : staysStopped) draft.set('stopOnEntry', true);
  // A remote target is often connected to before it has reached `main`.
  const place = typeof stopAtEntry === 'string' ? stopAtEntry : stopsInMain && !isLaunch && draft.isRemote && 'main';
  if (place) draft.append('connectCommands', [`tbreak ${place.replace(/\s+/g, ' ')}`]);
}

function translateSurroundings(given: PeerConfig, draft: Draft, isCppdbg: boolean, hasTerminal: boolean): void {
  const { environment, externalConsole, terminal } = given;
  draft.merge(
    'env',
    Array.isArray(environment) ? Object.fromEntries(environment.map(({ name, value }) => [name, value])) : environment,
  );
  draft.set('args', given.arguments);
  const { args } = draft.keys;
  if (isCppdbg && Array.isArray(args) && args.some((word) => REDIRECTION.test(String(word)))) {
    draft.keys.args = args
      .map(String)
      .map((word) => (REDIRECTION.test(word) ? word : quoteShell(word)))
      .join(' ');
  }
  if (terminal === 'integrated') draft.set('console', 'integratedTerminal');
  if (externalConsole ?? typeof terminal === 'string') draft.set('console', 'externalTerminal');
  if (isCppdbg && hasTerminal && !draft.keys.pipeTransport) draft.set('console', 'integratedTerminal');
}
