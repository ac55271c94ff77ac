import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.js';

/** Installs what the lock file lists, unless it is all there. */
export function ensureNpmPackages() {
  const locked = Object.entries(readJson('package-lock.json').packages);
  const isInstalled = ([folder, { version, optional }]) =>
    folder === '' || optional || readJson(join(folder, 'package.json'))?.version === version;
  if (locked.every(isInstalled)) return;

  // During `npm install --global`, the settings that this npm inherits would send the packages elsewhere.
  const here = ['--global=false', '--location=project', `--prefix=${root}`];
  run('npm', ['ci', ...here, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

export function readJson(path) {
  const file = join(root, path);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}
