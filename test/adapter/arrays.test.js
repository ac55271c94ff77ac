import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { extentSummary, int32s, page, pairs, rowAt } from '../support/rows.js';

describe('arrays and pointers', () => {
  let adapter;
  sharedStop('values.c', 'ready', (shared) => (adapter = shared));

  it('shows the length on the closed row, and pages to the last element', async () => {
    const big = await adapter.evaluate('big');
    assert.match(big.result, /^\[2097152\] \{0, 3, 6, .*, …\}$/);
    assert.equal(big.indexedVariables, 2097152);
    assert.deepEqual(await page(adapter, big, 2097150, 100), [
      ['[2097150]', '6291450'],
      ['[2097151]', '6291453'],
    ]);
    assert.deepEqual(await page(adapter, big, 2097152, 100), []);
    assert.equal((await rowAt(adapter, 'cube', '[1]', '[2]', '[3]')).value, '123');
    assert.deepEqual(await page(adapter, await adapter.evaluate('points'), 999, 1), [['[999]', '{x = 999, y = -999}']]);
  });

  it('gives range rows to a client that does not page', async () => {
    const last = await rowAt(adapter, 'big', '[2000000..2097151]', '[2097000..2097151]', '[2097151]');
    assert.deepEqual([last.value, last.evaluateName], ['6291453', 'big[2097151]']);
  });

  it('shows each kind of element just as GDB shows it alone', async () => {
    for (const name of ['floats', 'doubles', 'letters', 'truths', 'colors', 'huge_pair']) {
      for (const { value, evaluateName } of await adapter.children(await adapter.evaluate(name))) {
        assert.equal(value, await adapter.console(`-exec output ${evaluateName}`));
      }
    }
  });

  it('opens a pointer to all the elements that fit, and says where the count came from', async () => {
    const { block, inside, samples, several } = await adapter.locals();
    assert.match(block.value, /^0x\w+ 100$/);
    assert.deepEqual(await page(adapter, block, 73, 5), [['[73]', '173']]);
    assert.match(await adapter.valueOf('block'), /^0x\w+ \[up to 74 in heap block\]$/);
    assert.match(inside.value, /\[2 in big\]$/);
    assert.match(samples.value, /\[4 in record\.samples/);
    assert.deepEqual(
      [inside, samples, several].map((row) => row.indexedVariables),
      [2, 4, 3],
    );
  });

  it('opens a pointer to one value straight to that value', async () => {
    const { one, single, cycle } = await adapter.locals();
    assert.deepEqual(pairs(await adapter.children(one)), [['*one', '22']]);
    assert.deepEqual(
      (await adapter.children(single)).map(({ name }) => name),
      ['x', 'y', '[up to 3 in heap block]'],
    );
    assert.equal((await adapter.children(cycle))[0].memoryReference, cycle.memoryReference);
  });

  it('counts a flexible array member from its block', async () => {
    const items = await rowAt(adapter, 'packet', 'items');
    assert.match(items.value, /^\[up to 18 in heap block\] \{0, 1, 2/);
    assert.deepEqual(await page(adapter, items, 17, 1), [['[17]', '17']]);
    assert.deepEqual(extentSummary(await adapter.extent('packet->items')), ['heap', 36, false]);
  });

  it('takes a count by hand, however large', async () => {
    for (const expression of ['block,3', '*block@3', 'block[0]@3', 'block, counter', 'block + 0,3']) {
      const rows = await adapter.children(await adapter.evaluate(expression), { count: 3 });
      assert.deepEqual(
        rows.map(({ value }) => value),
        ['100', '101', '102'],
      );
    }
    assert.equal((await rowAt(adapter, 'block,3', '[2]')).evaluateName, 'block[2]');
    assert.equal((await adapter.evaluate('big[2]@2000000')).indexedVariables, 2000000);
    assert.equal((await adapter.evaluate('opaque,8')).indexedVariables, 8);
    assert.deepEqual(int32s(await adapter.bytesOf(await adapter.extent('block,2'))), [100, 101]);
    await assert.rejects(adapter.evaluate('block,0'), /The count must be from 1/);
  });

  it('marks unreadable rows, and spoils no other', async () => {
    const values = (await adapter.children(await adapter.evaluate('edge,3'))).map(({ value }) => value);
    assert.match(values.join(), /^0,0,<Cannot access memory at address 0x\w+>$/);
    assert.equal((await adapter.locals()).wild.value, '0x8 <cannot access memory>');
  });

  it('lists the other readings of a pointer', async () => {
    const { readings, ...best } = await adapter.extent('samples');
    const lengthOf = (label) => readings.find((reading) => label.test(reading.label)).length;
    const size = Number(await adapter.number('sizeof record'));
    assert.equal(best.source, 'frame');
    assert.deepEqual([/^record\.samples/, /^one int$/, /^all of record/, /pointer itself/].map(lengthOf), [
      16,
      4,
      size,
      8,
    ]);
    const text = (await adapter.extent('zeros')).readings.find(({ source }) => source === 'string');
    assert.equal((await adapter.bytesOf(text)).toString(), 'ab');
  });

  it('reads a value that has no address like any other', async () => {
    await adapter.console('-exec set $list = {1, 2, 3}');
    await adapter.console('-exec set $xmm1.v4_int32 = {5, 6, 7, 8}');
    for (const [expression, source, expected] of [
      ['answer + 1', 'type', [43]],
      ['$list', 'type', [1, 2, 3]],
      ['bits.low', 'type', [-3]],
      ['$xmm1', 'register', [5, 6, 7, 8]],
      ['$xmm1.v4_int32', 'register', [5, 6, 7, 8]],
    ]) {
      const extent = await adapter.extent(expression);
      assert.deepEqual([extent.source, extent.exact, int32s(await adapter.bytesOf(extent))], [source, true, expected]);
    }
    assert.deepEqual(await page(adapter, await adapter.evaluate('$list'), 2, 1), [['[2]', '3']]);
  });
});
