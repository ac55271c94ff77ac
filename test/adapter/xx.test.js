import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';

describe('xx', () => {
  let adapter;
  sharedStop('console.c', 'ready', (shared) => (adapter = shared));

  const rowsOf = async (line) => (await adapter.console(line)).split('\n').slice(2);
  const contents = (rows) => rows.map((row) => row.replace(/^.*?:\s/, '').replaceAll('\t', ' ')).join(' ');

  async function assertLikeX(letters, count, name) {
    const expected = (await adapter.console(`x/${count}${letters} ${name}`)).split('\n');
    assert.equal(contents(await rowsOf(`xx/${letters} ${name}`)), contents(expected), letters);
  }

  it('has help, and a column of text', async () => {
    assert.match(await adapter.console('help xx'), /^Print all of a value.*Usage: xx/s);
    assert.match(await adapter.console('xx/C (long) 0x4241'), /: 0x0000000000004241 {2}AB·{6}$/);
  });

  it('prints the words that x prints, in every integer format and unit', async () => {
    for (const format of 'xduotz') {
      for (const [unit, size] of Object.entries({ b: 1, h: 2, w: 4, g: 8 })) {
        await assertLikeX(format + unit, 48 / size, 'mixed');
      }
    }
  });

  it('prints the characters, floats and addresses that x prints', async () => {
    await assertLikeX('c', 48, 'mixed');
    await assertLikeX('fg', 8, 'doubles');
    await assertLikeX('fw', 4, 'floats');
    await assertLikeX('fg', 6, 'mixed');
    await assertLikeX('a', 2, 'addresses');
  });

  it('prints the instructions that x prints', async () => {
    const rows = await rowsOf('xx/i *(char (*)[8])outer');
    assert.ok(rows.length > 1);
    assert.equal(contents(rows), contents((await adapter.console(`x/${rows.length}i outer`)).split('\n')));
  });

  for (const [line, expected] of [
    ['xx/fh halves', '1.5 -2 65504 inf'],
    ['xx/s strings', '"one\\n" "café \\"\\377"'],
    ['xx/sh wide', 'u"hi 😀"'],
    ['xx/hex origin', '0300000004000000'],
    ['xx/integer huge', String(2n ** 127n + 5n)],
    ['xx/ug *mixed@9', `${0x0ae5c09b76512c07n} 47`],
    ['xx/fg *floats@3', '-5.2386907285024639e-11 0x7f61b1e6'],
    ['xx/dw *torn', '0 0x????????'],
    ['xx/hex *torn', '00000000????????'],
  ]) {
    it(`prints ${line}`, async () => assert.equal(contents(await rowsOf(line)), expected));
  }

  for (const [line, message] of [
    ['xx/integer *torn', /is unreadable/],
    ['xx/4x mixed', /needs no count/],
    ['xx/q mixed', /is not a format/],
    ['xx/raw mixed', /only text/],
  ]) {
    it(`refuses ${line}`, () => assert.rejects(adapter.console(line), message));
  }
});
