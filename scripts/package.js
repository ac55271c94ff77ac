// Writes giantword-VERSION.vsix in the project's root.
import { build, packExtension } from './support/artifacts.js';
import { ensureNpmPackages } from './support/npm-packages.js';
import { attempt } from './support/run.js';

await attempt(() => {
  ensureNpmPackages();
  build();
  console.log(`Wrote ${packExtension()}`);
});
