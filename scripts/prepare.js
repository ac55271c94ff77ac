// npm runs this after an install in a checkout, before packing, and when installing from a git URL.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from './support/artifacts.js';
import { ensureNpmPackages } from './support/npm-packages.js';
import { attempt, root } from './support/run.js';

/**
 * `npm install --global GIT_URL` links the package's place to a temporary clone, unpacks through that link, and then
 * deletes the clone. With a folder back in the link's place, the package lands where it should.
 */
function unlinkTemporaryClone() {
  const {
    npm_config_global_prefix: prefix,
    npm_package_name: name,
    _PACOTE_NO_PREPARE_: isNestedInstall,
  } = process.env;
  const isTemporaryClone = /[\\/]_cacache[\\/]tmp[\\/]git-clone/.test(root);
  if (!isTemporaryClone || isNestedInstall || !prefix || !name) return;
  const place = join(prefix, 'lib', 'node_modules', name);
  if (!existsSync(place) || realpathSync(place) !== root) return;
  unlinkSync(place);
  mkdirSync(place);
}

await attempt(() => {
  ensureNpmPackages();
  build();
  unlinkTemporaryClone();
});
