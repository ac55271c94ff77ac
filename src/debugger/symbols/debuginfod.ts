// Configures downloads of symbols and sources from debuginfod servers.
import type { Config } from '../../config/launch.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { Gdb } from '../../mi/gdb.ts';
import type { Download, RelayHost } from './relay.ts';

const DEFAULT_TIMEOUT_S = 10;
/** The relay does not support these, so if one is set GDB fetches directly. */
const CLIENT_VARIABLES = [
  'http_proxy',
  'https_proxy',
  'HTTPS_PROXY',
  'all_proxy',
  'ALL_PROXY',
  'DEBUGINFOD_HEADERS_FILE',
];

/** A source file in debuginfod's cache, whose name there is its whole path with `#` for each slash. */
const CACHED_SOURCE = /\/[\da-f]{8,}\/source[-#][^/]*#([^#/]+)$/;

/** Enables debuginfod only if configured. Otherwise `confirm off` would accept the servers in GDB's environment. */
export async function prepareDebuginfod(gdb: Gdb, config: Config, host: RelayHost): Promise<void> {
  const servers = serversOf(config);
  const isSupported = (await unlessRefused(gdb.console('set debuginfod enabled off'))) !== undefined;
  if (servers.length === 0) {
    if (config.debuginfod === true) host.say('"debuginfod" is true, but DEBUGINFOD_URLS names no server.\n');
    return;
  }
  if (!isSupported || (await unlessRefused(gdb.console('set debuginfod enabled on'))) === undefined) {
    host.say(`This GDB was built without debuginfod, so nothing is fetched from ${servers.join(' or ')}.\n`);
    return;
  }
  const relayed = servers.filter((server) => canRelay(config, server));
  const urls = servers.filter((server) => !canRelay(config, server));
  if (relayed.length > 0) {
    const report = (download: Download): void => {
      gdb.isDownloading = download.stage !== 'ended';
      host.report(download);
    };
    const { Relay } = await import('./relay.ts');
    urls.push(await new Relay(relayed, timeoutSeconds(), { ...host, report }).listen());
  }
  if (relayed.length === servers.length) await gdb.console('set debuginfod verbose 0');
  await gdb.console(`set debuginfod urls ${urls.join(' ')}`);
}

/** Timeouts for GDB's environment. Without them or the relay, GDB would wait minutes for each file. */
export function debuginfodLimits(config: Config): Record<string, string> {
  if (serversOf(config).length === 0) return {};
  // The relay has to be the first to give up.
  const margin = serversOf(config).every((server) => canRelay(config, server)) ? 60 : 0;
  // A second try after half a download can end as "there is no such file", which the cache would remember.
  return { DEBUGINFOD_TIMEOUT: String(timeoutSeconds() + margin), DEBUGINFOD_RETRY_LIMIT: '0' };
}

/** The name by which GDB finds a source file. GDB does not recognise a downloaded file by its path in the cache. */
export function searchableName(path: string): string {
  return CACHED_SOURCE.exec(path)?.[1] ?? path;
}

function serversOf({ debuginfod }: Config): string[] {
  // The variable can also hold directives, such as `ima:enforcing`.
  if (debuginfod === true) return (process.env.DEBUGINFOD_URLS ?? '').split(/\s+/).filter(isServer);
  const wrong = (debuginfod || []).find((url) => !isServer(url));
  if (wrong === undefined) return debuginfod || [];
  throw new Error(`"${wrong}" in "debuginfod" is not a URL that starts with http://, https:// or file://.`);
}

function isServer(url: string): boolean {
  return /^(https?|file):\/\/\S+$/.test(url) && URL.canParse(url);
}

function canRelay({ pipeTransport }: Config, server: string): boolean {
  if (pipeTransport) return false;
  const { protocol, username, password } = new URL(server);
  return protocol !== 'file:' && !username && !password && !CLIENT_VARIABLES.some((name) => process.env[name]);
}

function timeoutSeconds(): number {
  const given = parseInt(process.env.DEBUGINFOD_TIMEOUT ?? '');
  return given > 0 ? given : DEFAULT_TIMEOUT_S;
}
