// Installs what the tests need, runs every check even after one fails, and ends with the totals.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from './support/artifacts.js';
import { ensureDebianPackages } from './support/debian-packages.js';
import { ensureEditor } from './support/editor-server.js';
import { ensureNpmPackages } from './support/npm-packages.js';
import { attempt, root } from './support/run.js';

const CHECKS = { prettier: ['--check', '.'], eslint: ['--max-warnings=0', '.'], tsc: [] };
// Most of a suite's time is spent waiting for GDB or a browser, so those of one group run side by side.
// Packing rebuilds dist/, which the others run, so it goes alone.
const SUITE_GROUPS = [
  [['package']],
  [
    ['unit', 'adapter'],
    ['browser', 'editor'],
  ],
];

let passed = 0;
let failed = 0;

function setUp() {
  ensureDebianPackages();
  ensureNpmPackages();
  ensureEditor();
  build();
}

/** Prints a tool's output in one piece when it ends, and tells whether it succeeded. */
async function report(title, tool, args) {
  const child = spawn(join(root, 'node_modules', '.bin', tool), args, { cwd: root, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const [code] = await once(child, 'close');
  console.log(`\n== ${title}\n${output}`);
  return code === 0;
}

async function runCheck([tool, args]) {
  if (await report(tool, tool, args)) passed++;
  else failed++;
}

async function runSuite(suite) {
  const folder = mkdtempSync(join(tmpdir(), 'giantword-totals-'));
  const totals = join(folder, 'totals.json');
  const reporter = ['--reporter', join(root, 'scripts/counting-reporter.js'), '--reporter-option', `totals=${totals}`];
  const args = [`test/${suite}/**/*.test.js`, '--forbid-only', '--forbid-pending', ...reporter];
  console.log(`Running test/${suite}`);
  const succeeded = await report(`test/${suite}`, 'mocha', args);
  const { passes = 0, failures = 0 } = existsSync(totals) ? JSON.parse(readFileSync(totals, 'utf8')) : {};
  rmSync(folder, { recursive: true });
  passed += passes;
  // A suite that crashed has failed, though no test of it did.
  failed += succeeded ? failures : Math.max(failures, 1);
}

async function runLane(suites) {
  for (const suite of suites) await runSuite(suite);
}

if (await attempt(setUp)) {
  await Promise.all(Object.entries(CHECKS).map(runCheck));
  for (const lanes of SUITE_GROUPS) await Promise.all(lanes.map(runLane));
} else {
  failed++;
}
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
