import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  accessSync,
  constants,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const INSTALL_TIMEOUT_MS = 300_000;

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

describe('The npm package, installed outside the checkout', function () {
  this.timeout(INSTALL_TIMEOUT_MS);
  let scratch, program, gitUrl;

  before(() => {
    scratch = mkdtempSync(join(tmpdir(), 'giantword-package-'));
    program = join(scratch, 'squares');
    run(root, 'gcc', '-g', '-o', program, 'test/package/squares.c');
    gitUrl = `git+${pathToFileURL(snapshotRepository())}`;
  });
  after(() => rmSync(scratch, { recursive: true }));

  /** A repository that holds the working tree as it is now, committed or not. */
  function snapshotRepository() {
    const repository = join(scratch, 'repository');
    const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
    for (const file of files.filter((name) => name && existsSync(join(root, name)))) {
      cpSync(join(root, file), join(repository, file));
    }
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
    run(repository, 'git', 'init');
    run(repository, 'git', 'add', '.');
    run(repository, 'git', ...identity, 'commit', '--message=Snapshot');
    return repository;
  }

  function install(name, ...args) {
    const prefix = join(scratch, name);
    mkdirSync(prefix);
    run(prefix, 'npm', 'install', `--prefix=${prefix}`, '--prefer-offline', '--no-audit', '--no-fund', ...args);
    return prefix;
  }

  function assertShowWorks(executable) {
    accessSync(join(dirname(realpathSync(executable)), 'gdb-shell.sh'), constants.X_OK);
    const shown = run(scratch, executable, 'show', program, 'squares', '--at', 'print');
    const rows = shown.split('\n').filter((line) => /^0x[0-9a-f]+: /.test(line));
    const words = rows.flatMap((row) => row.split(/\s+/).filter((field) => /^0x[0-9a-f]{16}$/.test(field)));
    assert.deepEqual(words, run(scratch, program).trim().split('\n'));
  }

  it('shows a value when it comes from npm pack', () => {
    // Packing rebuilds dist, which other tests are using in the checkout.
    const copy = fileURLToPath(gitUrl.replace('git+', ''));
    symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
    const [{ filename }] = JSON.parse(run(copy, 'npm', 'pack', '--json', `--pack-destination=${scratch}`));
    assertShowWorks(join(install('from-tarball', join(scratch, filename)), 'node_modules/.bin/giantword'));
  });

  it('shows a value when it comes from a git URL', () => {
    assertShowWorks(join(install('from-git', gitUrl), 'node_modules/.bin/giantword'));
  });

  it('shows a value when it is installed globally from a git URL', () => {
    assertShowWorks(join(install('global', '--global', gitUrl), 'bin/giantword'));
  });
});

describe('The lock file', () => {
  it('names no registry host', () => {
    const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
    const pinnedToHost = Object.keys(packages).filter((name) => 'resolved' in packages[name]);
    assert.deepEqual(pinnedToHost, []);
  });
});
