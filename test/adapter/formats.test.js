import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { pairs, rowAt } from '../support/rows.js';

describe('number formats', () => {
  let adapter;
  sharedStop('values.c', 'ready', (shared) => (adapter = shared));
  const choose = (args) => adapter.request('giantword/setFormat', args);

  for (const [expression, expected] of [
    ['answer,x', '0x2a'],
    ['answer,b', '0b101010'],
    ['answer,o', '052'],
    ['answer,c', "42 '*'"],
    ['minus,x', '0xfffffffe'],
    ['letters[1],d', '-1'],
    ['color,d', '20'],
    ['all_ones,d', String(2n ** 64n - 1n)],
    ['huge', String(2n ** 128n - 1n)],
    ['huge,x', `0x${'f'.repeat(32)}`],
    ['bits', '{low = -3, high = 31}'],
    ['bits.low,d', '-3'],
    ['bits.high,b', '0b11111'],
    ['z', '1.5 + 2i'],
    ['doubles[1],x', '100'],
    ['key,x', '[4] {0xde, 0xad, 0x0, 0x1}'],
  ]) {
    it(`shows ${expression} as ${expected}`, async () => assert.equal(await adapter.valueOf(expression), expected));
  }

  it('is inherited by children', async () => {
    assert.equal((await rowAt(adapter, 'record,x', 'samples', '[4]')).value, '0x5');
    const record = await adapter.evaluate('record', 'watch', { format: { hex: true } });
    assert.equal((await adapter.children(record)).named.id.value, '0x7');
    assert.equal((await adapter.children(record, { format: { hex: false } })).named.id.value, '7');
  });

  it("follows a request's format for that request alone", async () => {
    const [locals] = (await adapter.request('scopes', { frameId: adapter.frame.id })).scopes;
    assert.equal((await adapter.children(locals, { format: { hex: true } })).named.answer.value, '0x2a');
    assert.equal((await adapter.children(locals)).named.answer.value, '42');
  });

  it('can be chosen for all values, and for one against that', async () => {
    await choose({ format: 'hex' });
    await choose({ format: 'binary', expression: 'record.samples' });
    await choose({ format: 'octal', expression: 'record.samples[1]' });
    assert.deepEqual((await adapter.event('invalidated')).areas, ['variables']);
    assert.equal((await adapter.locals()).answer.value, '0x2a');
    const samples = await adapter.children(await rowAt(adapter, 'record', 'samples'), { count: 3 });
    assert.deepEqual(
      pairs(samples).map(([, value]) => value),
      ['0b1', '02', '0b11'],
    );
    await choose({ expression: 'record.samples' });
    assert.equal((await rowAt(adapter, 'record', 'samples', '[0]')).value, '0x1');
    await choose({ format: 'natural' });
    assert.equal(await adapter.valueOf('answer'), '42');
    await assert.rejects(choose({ format: 'roman' }), /no format "roman"/);
  });
});
