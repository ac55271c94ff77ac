import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/support/run.js';
import { checkForStrayFiles, LARGEST_FILE, strayFilesIn } from '../../scripts/support/stray-files.js';
import { compile, scratchFolder } from '../support/programs.js';
import { gcore } from '../support/service.js';

const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A new repository with the project's own .gitignore. */
function repository({ tracked = {}, untracked = {} }) {
  const folder = scratchFolder();
  git(folder, 'init');
  const files = { '.gitignore': readFileSync(join(root, '.gitignore')), ...tracked, ...untracked };
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  git(folder, 'add', '--force', '.gitignore', ...Object.keys(tracked));
  return folder;
}

describe('the check for stray files', () => {
  const large = Buffer.alloc(LARGEST_FILE + 1);
  let dump;
  before(() => (dump = readFileSync(gcore()).subarray(0, 64)));

  it('fails on a tracked core dump of any name, size and byte order', () => {
    const bigEndian = Buffer.from('7f454c46010201000000000000000000' + '0004', 'hex');
    const folder = repository({ tracked: { 'docs/my nötes.txt': dump, ppc: bigEndian } });
    assert.throws(() => checkForStrayFiles(folder), {
      message: /^docs\/my nötes.txt is a core dump.* git rm\.\nppc is a core dump.* git rm\.$/,
    });
  });

  it('finds a dump that git ignores', () => {
    const folder = repository({ untracked: { core: dump, 'test/core.1234': dump } });
    assert.equal(git(folder, 'ls-files', '--others', '--exclude-standard'), '');
    assert.match(strayFilesIn(folder).join('\n'), /^core is a core dump.*\ntest\/core.1234 is a core dump.*$/);
  });

  it('finds large files, tracked or not, unless git ignores them', () => {
    const folder = repository({ tracked: { a: large }, untracked: { b: large, 'dist/c': large } });
    assert.deepEqual(strayFilesIn(folder), [
      'a is over 500 KB. Remove it with git rm.',
      'b is over 500 KB. Delete it, or move it out of the checkout.',
    ]);
  });

  it('finds files that are deleted but still tracked', () => {
    const tracked = { a: dump, b: Buffer.concat([large, large]), c: 'small' };
    const folder = repository({ tracked });
    for (const name of Object.keys(tracked)) rmSync(join(folder, name));
    assert.match(strayFilesIn(folder).join('\n'), /^a is a core dump.*\nb is over 500 KB.*$/);
  });

  it('passes programs, links, a file at the limit, and sources named core, which git does not ignore', () => {
    const sources = ['core.f90', 'core.test.js', 'src/core/a.ts'];
    const folder = repository({
      tracked: { program: readFileSync(compile('steps.c')), empty: '', full: large.subarray(1) },
      untracked: Object.fromEntries(sources.map((name) => [name, ''])),
    });
    assert.equal(git(folder, 'ls-files', '--others', '--exclude-standard'), `${sources.join('\n')}\n`);
    symlinkSync('nowhere', join(folder, 'link'));
    assert.deepEqual(strayFilesIn(folder), []);
  });

  it('tells when a folder is not a git checkout', () => {
    assert.equal(strayFilesIn(scratchFolder()), undefined);
  });
});

describe('a process that a test starts', () => {
  it('runs outside the checkout, so that its core dump cannot land there', () => {
    const folder = execFileSync('pwd', ['-P'], { encoding: 'utf8' }).trim();
    assert.equal(dirname(folder), dirname(scratchFolder()));
  });
});
