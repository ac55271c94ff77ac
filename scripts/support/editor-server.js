// The browser-based VS Code, for `npm start -- --browser` and for the editor tests.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, run, ScriptError } from './run.js';

export const editorFolder = join(cacheFolder, 'editor');
const executable = join(editorFolder, 'code-server');

const QUIET_SETTINGS = {
  'chat.disableAIFeatures': true,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'git.enabled': false,
  'json.schemaDownload.enable': false,
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
};

const QUIET_FLAGS = [
  '--disable-getting-started-override',
  '--disable-proxy',
  '--disable-telemetry',
  '--disable-update-check',
];

export function ensureEditor() {
  run('scripts/install-editor', [editorFolder]);
}

/** Serves the editor on loopback, behind `password`, with `vsix` installed and all of its state in `profile`. */
export async function serveEditor({ profile, vsix, password, settings = {}, asksForTrust = false }) {
  const config = join(profile, 'config.yaml');
  const extensions = join(profile, 'extensions');
  const profileFlags = ['--config', config, '--user-data-dir', profile, '--extensions-dir', extensions];
  mkdirSync(join(profile, 'User'), { recursive: true });
  writeFileSync(join(profile, 'User', 'settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
  writeFileSync(config, 'bind-addr: 127.0.0.1:0\nauth: password\n');
  run(executable, [...profileFlags, '--install-extension', vsix], { stdio: ['ignore', 'ignore', 'inherit'] });

  // An inherited PORT or HASHED_PASSWORD would win over the settings here.
  const env = { ...process.env, PASSWORD: password, HASHED_PASSWORD: undefined, PORT: undefined };
  const flags = [...QUIET_FLAGS, ...(asksForTrust ? [] : ['--disable-workspace-trust'])];
  const server = spawn(executable, [...profileFlags, '--bind-addr', '127.0.0.1:0', ...flags], {
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(server, 'exit');
  const origin = await listeningOrigin(server);
  return {
    origin,
    exited,
    urlFor: (folder) => `${origin}/?folder=${encodeURIComponent(folder)}`,
    async stop() {
      server.kill();
      await exited;
    },
  };
}

function listeningOrigin(server) {
  return new Promise((resolve, reject) => {
    let log = '';
    const streams = [server.stdout, server.stderr];
    const onData = (chunk) => {
      log += chunk;
      const origin = /listening on (http:\/\/[\d.]+:\d+)\//.exec(log)?.[1];
      if (!origin) return;
      for (const stream of streams) stream.off('data', onData).resume();
      resolve(origin);
    };
    for (const stream of streams) stream.on('data', onData);
    server.on('close', () => reject(new ScriptError(`The editor ended before it was listening:\n${log}`)));
  });
}
