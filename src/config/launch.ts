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
export function parseConfig(request: Config['request'], input: unknown): Config {
  const config: Config =
    request === 'launch'
      ? { request, ...validate(SCHEMAS.launch, input) }
      : { request, ...validate(SCHEMAS.attach, input) };
  if (config.record && config.nonStop)
    throw invalid('"record" and "nonStop" cannot both be on: GDB records only in all-stop mode');
  if (config.request === 'attach') checkAttach(config);
  return withLocalFiles(config);
}

export function isRemote({ target, server }: Config): boolean {
  return target !== undefined || server !== undefined;
}

/** Where relative paths start. The `cwd` of a remote launch is a folder of the other machine. */
export function localFolder(config: Config): string {
  return resolve(config.request === 'launch' && config.target !== undefined ? '.' : toPath(config.cwd ?? '.'));
}

function checkAttach(config: AttachConfig): void {
  const isLive = isRemote(config) || config.pid !== undefined;
  if (!isLive && !config.core) throw invalid('an attach needs "pid", "core", "target" or "server"');
  if (isLive && config.core) throw invalid('"core" cannot go with "pid", "target" or "server"');
}

function withLocalFiles(config: Config): Config {
  const folder = localFolder(config);
  const local = (path: string): string => locate(path, folder);
  const command = (name: string): string => (name.includes('/') ? local(name) : name);
  const { program, gdbPath, server, sysroot, sourceFileMap, debugFileDirectories, trace } = config;
  const common = {
    gdbPath: command(gdbPath),
    server: Array.isArray(server) ? server.map((word, index) => (index === 0 ? command(word) : word)) : server,
    sysroot: sysroot && toPath(sysroot),
    sourceFileMap: Object.fromEntries(Object.entries(sourceFileMap).map(([built, here]) => [built, local(here)])),
    debugFileDirectories: debugFileDirectories.map(local),
    visualizerFile: [config.visualizerFile].flat().filter(Boolean).map(local),
    trace: typeof trace === 'string' ? trace !== '' && resolve(toPath(trace)) : trace,
  };
  if (config.request === 'attach') {
    return {
      ...config,
      ...common,
      cwd: folder,
      program: program && local(program),
      core: config.core && local(config.core),
    };
  }
  const cwd = config.target === undefined && config.cwd !== undefined ? folder : config.cwd;
  const env = { ...(config.envFile ? readEnvFile(local(config.envFile)) : {}), ...config.env };
  return { ...config, ...common, program: local(config.program), cwd, env };
}
