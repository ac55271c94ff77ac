// npm runs this after an install in a checkout, before packing, and when installing from a git URL.
import { build } from './support/artifacts.js';
import { ensureNpmPackages } from './support/npm-packages.js';
import { attempt } from './support/run.js';

await attempt(() => {
  ensureNpmPackages();
  build();
});
