import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { Gdb } from '../../src/mi/gdb.ts';
import { GdbProcess } from '../../src/mi/process.ts';
import { quoteMi, quoteShell } from '../../src/format/quote.ts';
import { forAll } from '../support/properties.js';

const awkward = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'"\'\\\n\r\t $`();*~-é😀a0\x01\x7f') }),
  fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0')),
  fc.constantFrom('--thread', '--all', '--language', '-f'),
);
const samples = fc.sample(awkward, { seed: 8, numRuns: 300 });

describe('quoting', () => {
  it('keeps an MI argument on one line', () => {
    forAll(awkward, (text) => assert.doesNotMatch(quoteMi(text), /[\r\n]/));
  });

  it('gets any text through MI to GDB and back', async () => {
    const gdb = new Gdb(await GdbProcess.start('gdb', ['--nx'], process.env));
    const roundTrip = async (text) => {
      const [, { fields }] = await Promise.all([
        gdb.execute(`-inferior-tty-set ${quoteMi(text)}`),
        gdb.execute('-inferior-tty-show'),
      ]);
      return fields.inferior_tty_terminal ?? '';
    };
    assert.deepEqual(await Promise.all(samples.map(roundTrip)).finally(() => gdb.close()), samples);
  });

  it('gets any text through the shell', () => {
    const printed = execFileSync('/bin/sh', ['-c', `printf '%s\\0' ${samples.map(quoteShell).join(' ')}`]);
    assert.deepEqual(printed.toString().split('\0').slice(0, -1), samples);
  });

  it('refuses a zero byte, which GDB would cut the text at', () => {
    assert.throws(() => quoteMi('a\0b'), /zero byte/);
  });
});
