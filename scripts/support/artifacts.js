import { join } from 'node:path';
import { readJson } from './npm-packages.js';
import { root, run, runTool } from './run.js';

export const examples = join(root, 'examples');

export function build() {
  run(process.execPath, ['scripts/build.js']);
}

/** Packs what is in dist/ as an extension, and returns the path of the .vsix. */
export function packExtension(folder = root) {
  const { name, version } = readJson('package.json');
  const vsix = join(folder, `${name}-${version}.vsix`);
  const flags = ['--no-dependencies', '--allow-missing-repository', '--no-rewrite-relative-links'];
  runTool('vsce', ['package', ...flags, '--out', vsix], { stdio: ['ignore', 'ignore', 'inherit'] });
  return vsix;
}
