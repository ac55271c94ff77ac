// npm run matrix [-- NAME...] runs the adapter's tests on each GDB that is supported. See docs/compatibility.md.
import { delimiter, dirname } from 'node:path';
import { build } from './support/artifacts.js';
import { ensureDebianPackages } from './support/debian-packages.js';
import { ensureGdb, GDBS } from './support/gdbs.js';
import { attempt, runTool } from './support/run.js';

/** Not a GDB: other versions of each allocator, on the system's GDB. */
const ALLOCATORS = 'allocators';
const NEEDS_PYTHON = '(Python)';

function testOn(name) {
  if (name === ALLOCATORS) return runTool('mocha', ['test/versions/*.test.js']);
  const PATH = [...(name === 'system' ? [] : [dirname(ensureGdb(name))]), process.env.PATH].join(delimiter);
  const filter = name === 'minimal' ? ['--fgrep', NEEDS_PYTHON, '--invert'] : [];
  const args = ['test/adapter/**/*.test.js', '--reporter', 'dot', '--parallel', '--jobs', '3', ...filter];
  runTool('mocha', args, { env: { ...process.env, PATH } });
}

const wanted = process.argv.length > 2 ? process.argv.slice(2) : ['system', ...GDBS, ALLOCATORS];
ensureDebianPackages();
build();
const failed = [];
for (const name of wanted) {
  console.log(`\n== ${name}`);
  if (!(await attempt(() => testOn(name)))) failed.push(name);
}
console.log(failed.length > 0 ? `\nFailed on: ${failed.join(', ')}` : `\nPassed on: ${wanted.join(', ')}`);
