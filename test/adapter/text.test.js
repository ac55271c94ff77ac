import assert from 'node:assert/strict';
import { Adapter } from '../support/adapter.js';

const LONG = Array.from({ length: 200000 }, (_, i) => (i < 1000 ? 'r' : String.fromCharCode(97 + (i % 26)))).join('');

describe('text and Copy Value', () => {
  let adapter;
  before(async () => {
    adapter = new Adapter({ env: { ...process.env, LC_ALL: 'C' } });
    await adapter.runTo('values.c', 'ready', { setupCommands: ['set print elements 10', 'set print pretty on'] });
  });
  after(() => adapter.close());

  const copy = (expression) => adapter.valueOf(expression, 'clipboard');
  const text = async (expression) => (await adapter.request('giantword/text', { expression })).text;

  it('is readable in any locale, with escapes for what is not UTF-8', async () => {
    const { utf8, latin1, wide, narrow, zeros, key } = await adapter.locals();
    assert.match(utf8.value, /^0x\w+ "héllo 😀"$/);
    assert.match(latin1.value, /^0x\w+ "h\\351llo"$/);
    assert.match(wide.value, /^0x\w+ "wïde 😀"$/);
    assert.equal(narrow.value, '[11] "sïxteen 😀"');
    assert.equal(zeros.value, String.raw`[12] "ab\000\000\000cd\n\"\\"`);
    assert.match(key.value, /^\[4\] \{222 /);
    assert.match(await adapter.console('-exec output utf8'), /héllo/);
  });

  it('previews a long string briefly, says so, and gives its length', async () => {
    assert.match(await adapter.valueOf('long_text'), /^0x\w+ \[200000\] "r{100}"…$/);
  });

  it('copies all of a string, zero bytes included', async () => {
    assert.equal(await copy('long_text'), `"${LONG}"`);
    assert.equal(await copy('zeros'), String.raw`"ab\000\000\000cd\n\"\\\000"`);
    assert.equal(await copy('wide'), '"wïde 😀"');
  });

  it('copies all of an array or a struct', async () => {
    const list = (length, item) => `{${Array.from({ length }, (_, index) => item(index)).join(', ')}}`;
    assert.ok((await copy('big')) === list(2097152, (i) => i * 3));
    assert.equal(
      await copy('points'),
      list(1000, (i) => `{x = ${i}, y = ${-i}}`),
    );
    assert.equal(await copy('record'), `{id = 7, name = "${'n'.repeat(299)}", samples = {1, 2, 3, 4, 5}, after = -1}`);
    assert.equal(await copy('block,2,x'), '{0x64, 0x65}');
  });

  it('refuses to copy past its limit, and points to export', async () => {
    await assert.rejects(copy('too_long'), /too_long holds at least 68157440 bytes.*64 MiB.*Export/);
  });

  it('gives a string as plain text', async () => {
    assert.equal(await text('long_text'), LONG);
    assert.equal(await text('zeros'), 'ab\0\0\0cd\n"\\');
    await assert.rejects(text('answer'), /answer is not text: its type is int/);
  });

  it("leaves the user's settings and history as they were", async () => {
    await Promise.all([copy('points'), adapter.locals(), adapter.extent('$xmm0')]);
    assert.match(await adapter.console('show print elements'), /is 10\./);
    assert.match(await adapter.console('show max-value-size'), /65536/);
    assert.equal(await adapter.console('print 1'), '$1 = 1');
  });
});
