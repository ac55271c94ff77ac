import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { page, rowAt } from '../support/rows.js';

const VAST = 2 ** 36;

describe('a variable whose size does not fit in 32 bits', () => {
  let adapter;
  sharedStop('vast.c', 'ready', (shared) => (adapter = shared));

  it('has a preview, and spoils no other row', async () => {
    const { before, store, vast, after } = await adapter.locals();
    assert.deepEqual([before.value, after.value], ['1', '2']);
    assert.doesNotMatch(store.value + vast.value, /max-value-size/);
    assert.equal((await rowAt(adapter, '*store', 'bytes')).value, `[${VAST}] "start"…`);
  });

  it('opens at its last element', async () => {
    const row = await adapter.evaluate('*vast');
    assert.equal(row.indexedVariables, VAST);
    assert.deepEqual(await page(adapter, row, VAST - 1, 1), [[`[${VAST - 1}]`, "122 'z'"]]);
  });

  it('has all of its length as its extent', async () => {
    assert.equal((await adapter.extent('*vast')).length, VAST);
    assert.equal((await adapter.extent('*store')).length, VAST + 8);
  });
});
