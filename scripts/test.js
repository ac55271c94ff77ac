// Installs what the tests need, runs every check even after one fails, and ends with the totals.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from './support/artifacts.js';
import { ensureDebianPackages } from './support/debian-packages.js';
import { ensureEditor } from './support/editor-server.js';
import { ensureNpmPackages } from './support/npm-packages.js';
import { attempt, root, run, runTool } from './support/run.js';
import { checkForStrayFiles } from './support/stray-files.js';

const CHECKS = {
  prettier: () => runTool('prettier', ['--check', '.']),
  eslint: () => runTool('eslint', ['--max-warnings=0', '.']),
  tsc: () => runTool('tsc'),
  knip: () => runTool('knip'),
  flake8: () => run('flake8'),
  pyright: () => runTool('pyright'),
};
const SUITES = ['unit', 'adapter', 'language', 'browser', 'package', 'editor'];

let passed = 0;
let failed = 0;

function setUp() {
  ensureDebianPackages();
  ensureNpmPackages();
  ensureEditor();
  build();
}

async function runCheck(name, check) {
  console.log(`\n== ${name}`);
  if (await attempt(check)) passed++;
  else failed++;
}

async function runSuite(suite) {
  console.log(`\n== test/${suite}`);
  const folder = mkdtempSync(join(tmpdir(), 'giantword-totals-'));
  const totals = join(folder, 'totals.json');
  const reporter = ['--reporter', join(root, 'scripts/counting-reporter.js'), '--reporter-option', `totals=${totals}`];
  const args = [`test/${suite}/**/*.test.js`, '--forbid-only', '--forbid-pending', ...reporter];
  // These mostly wait for GDB.
  if (suite === 'adapter') args.push('--parallel', '--jobs', '3');
  const succeeded = await attempt(() => runTool('mocha', args));
  const { passes = 0, failures = 0 } = existsSync(totals) ? JSON.parse(readFileSync(totals, 'utf8')) : {};
  rmSync(folder, { recursive: true });
  passed += passes;
  // A suite that crashed has failed, though no test of it did.
  failed += succeeded ? failures : Math.max(failures, 1);
}

if (await attempt(setUp)) {
  for (const [name, check] of Object.entries(CHECKS)) await runCheck(name, check);
  for (const suite of SUITES) await runSuite(suite);
  // Last, so that it also sees what the tests have left.
  await runCheck('stray files', () => checkForStrayFiles(root));
} else {
  failed++;
}
console.log(`\n${passed} passed, ${failed} failed`);
