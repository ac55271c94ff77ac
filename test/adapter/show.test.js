import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { allGone, descendantsOf } from '../support/processes.js';
import { CLI, compile, lineOf } from '../support/programs.js';

const giantword = (...args) => spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', maxBuffer: 2 ** 26 });
const atReady = (expression) => [
  'show',
  compile('pointers.c'),
  expression,
  '--at',
  `pointers.c:${lineOf('pointers.c', 'ready')}`,
];
const inFormat = (expression, format) => [
  'show',
  compile('console.c'),
  expression,
  '--at',
  'outer',
  '--format',
  format,
];

describe('giantword show', () => {
  it("prints the extent and every word, and keeps the program's output apart", () => {
    const { status, stdout, stderr } = giantword(...atReady('block'));
    const [, address] = /^block (\w+)\n$/.exec(stderr);
    const [heading, , ...rows] = stdout.trimEnd().split('\n');
    assert.equal(status, 0);
    assert.equal(heading, `block: up to 296 bytes at ${address} (heap)`);
    assert.equal(rows[0], `${address}: 0x0807060504030201 0x100f0e0d0c0b0a09`);
    assert.deepEqual([rows.length, rows.at(-1).split(': ')[1]], [19, '0x2827262524232221']);
  });

  it('prints a megabyte whole', () => {
    const words = giantword(...atReady('large')).stdout.match(/(?<= 0x)[\da-f]{16}/g);
    const bytes = Buffer.from(words.join(''), 'hex').swap64();
    assert.ok(bytes.length >= 2 ** 20 && bytes.every((byte, index) => byte === index % 251));
  });

  it('takes a format by its letters or its name', () => {
    const lastLine = (format) =>
      giantword(...inFormat('origin', format))
        .stdout.trimEnd()
        .split('\n')
        .at(-1);
    assert.match(lastLine('/dw'), /: 3 4$/);
    assert.equal(lastLine('int'), String(3n + (4n << 32n)));
    assert.equal(giantword(...inFormat('origin', 'octal')).status, 2);
  });

  it('writes raw bytes and nothing else', () => {
    const { stdout } = spawnSync(process.execPath, [CLI, ...inFormat('mixed', 'raw')]);
    assert.deepEqual(stdout, Buffer.from(Array.from({ length: 48 }, (_, index) => index * 37 + 7)));
  });

  it('passes arguments to the program', () => {
    const { stdout } = giantword('show', compile('steps.c'), 'argv[2]', '--at', 'main', '--', '--at', 'ABC');
    assert.match(stdout, /: 0x434241\n$/);
  });

  it('is quiet, and leaves nothing behind, when its pipe closes', async () => {
    const child = spawn(process.execPath, [CLI, ...atReady('large')]);
    const errors = text(child.stderr);
    await once(child.stdout, 'readable');
    const processes = descendantsOf(child.pid);
    child.stdout.destroy();
    assert.deepEqual(await once(child, 'close'), [0, null]);
    assert.match(await errors, /^block \w+\n$/);
    await allGone(processes);
  });

  for (const [what, args, message] of [
    ['a null pointer', () => atReady('null'), /giantword: null is a null pointer/],
    ['raw bytes that are unreadable', () => inFormat('*torn', 'raw'), /is unreadable/],
    ['a missing program', () => ['show', '/no/such', 'a', '--at', 'main'], /\/no\/such does not exist/],
    ['an unknown location', () => ['show', compile('steps.c'), 'a', '--at', 'nowhere'], /no location nowhere/],
    ['a location never reached', () => ['show', compile('steps.c'), 'a', '--at', 'idle'], /before it reached idle/],
    [
      'a crash on the way',
      () => ['show', compile('surroundings.c'), 'a', '--at', 'exit', '--', 'raise', '11'],
      /SIGSEGV/,
    ],
  ]) {
    it(`exits with 1 for ${what}`, () => {
      const { status, stdout, stderr } = giantword(...args());
      assert.deepEqual([status, stdout], [1, '']);
      assert.match(stderr, message);
    });
  }

  it('has --help and --version, and exits with 2 for bad usage', () => {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
    const outcome = ({ status, stdout }) => [status, stdout.split('\n')[0]];
    assert.deepEqual(outcome(giantword('--version')), [0, version]);
    assert.match(outcome(giantword('show', '--help')).join(), /^0,Usage: giantword show PROGRAM EXPRESSION/);
    assert.deepEqual(outcome(giantword('show', 'a', 'b')), [2, '']);
    assert.deepEqual(outcome(giantword('frobnicate')), [2, '']);
  });
});
