import { resolve } from 'node:path';
import type * as z from 'zod/mini';
import { readEnvFile } from './env-file.ts';
import { locate, toPath } from './paths.ts';
import { SCHEMAS } from './schema.ts';
import { invalid, validate } from './validate.ts';

export type LaunchConfig = { request: 'launch' } & z.output<typeof SCHEMAS.launch>;
type AttachConfig = { request: 'attach' } & z.output<typeof SCHEMAS.attach>;

/** Checked, with its defaults, with its env file read, and with every path of this machine absolute. */
export type Config = LaunchConfig | AttachConfig;

/** For a configuration that has only our own keys. */
export function parseConfig(request: Config['request'], input: unknown, warn?: (warning: string) => void): Config {
  const config: Config =
    request === 'launch'
      ? { request, ...validate(SCHEMAS.launch, input) }
      : { request, ...validate(SCHEMAS.attach, input) };
  if (config.record && config.nonStop)
    throw invalid('"record" and "nonStop" cannot both be on: GDB records only in all-stop mode');
  if (config.request === 'attach') checkAttach(config);
  if (config.pipeTransport && (config.server !== undefined || config.target?.trimStart().startsWith('|')))
    throw invalid(
      'with "pipeTransport", a server cannot be started. Start it beside GDB, and give its address as "target"',
    );
  const paths = config.pipeTransport ? farPaths(config) : gdbPaths(config);
  const runsFreely = config.request === 'launch' && config.noDebug && { stopOnEntry: false, record: false };
  return { ...config, ...ownFiles(config, warn), ...paths, ...runsFreely };
}

export function isRemote({ target, server }: Config): boolean {
  return target !== undefined || server !== undefined;
}

/** Where relative paths start on this machine. `cwd` may be a folder of another. */
export function localFolder(config: Config): string {
  const isElsewhere = config.pipeTransport ?? (config.request === 'launch' && config.target !== undefined);
  return resolve(isElsewhere ? '.' : toPath(config.cwd ?? '.'));
}

function checkAttach(config: AttachConfig): void {
  const isLive = isRemote(config) || config.pid !== undefined;
  if (!isLive && !config.core) throw invalid('an attach needs "pid", "core", "target" or "server"');
  if (isLive && config.core) throw invalid('"core" cannot go with "pid", "target" or "server"');
}

/** The keys for files that the adapter or the editor opens. */
function ownFiles(config: Config, warn?: (warning: string) => void): object {
  const local = (path: string): string => locate(path, localFolder(config));
  const { sourceFileMap, trace } = config;
  return {
    sourceFileMap: Object.fromEntries(Object.entries(sourceFileMap).map(([built, here]) => [built, local(here)])),
    visualizerFile: [config.visualizerFile].flat().filter(Boolean).map(local),
    trace: typeof trace === 'string' ? trace !== '' && resolve(toPath(trace)) : trace,
    ...(config.request === 'launch' &&
      config.envFile && { env: { ...readEnvFile(local(config.envFile), warn), ...config.env } }),
  };
}

/** The keys for files that GDB opens, where it runs on this machine. */
function gdbPaths(config: Config): object {
  const folder = localFolder(config);
  const local = (path: string): string => locate(path, folder);
  const command = (name: string): string => (name.includes('/') ? local(name) : name);
  const { program, gdbPath, server, sysroot, debugFileDirectories, cwd } = config;
  return {
    program: program && local(program),
    gdbPath: command(gdbPath),
    server: Array.isArray(server) ? server.map((word, index) => (index === 0 ? command(word) : word)) : server,
    sysroot: sysroot && toPath(sysroot),
    debugFileDirectories: debugFileDirectories.map(local),
    ...(config.request === 'attach'
      ? { cwd: folder, core: config.core && local(config.core) }
      : { cwd: config.target === undefined && cwd !== undefined ? folder : cwd }),
  };
}

/** The other machine's paths are left for it to resolve. */
function farPaths({ pipeTransport, gdbPath }: Config): object {
  return { gdbPath: pipeTransport?.debuggerPath || gdbPath };
}
