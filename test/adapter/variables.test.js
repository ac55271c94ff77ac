import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';

describe('variables', () => {
  let adapter;
  sharedStop('pointers.c', 'ready', (shared) => (adapter = shared));

  it('lists arguments, then locals, with every digit of 64-bit values', async () => {
    const rows = await adapter.scope('Locals');
    assert.deepEqual([rows[0].name, rows[1].name], ['argc', 'argv']);
    assert.deepEqual([rows.named.all_ones.value, rows.named.all_ones.type], [String(2n ** 64n - 1n), 'uint64_t']);
    assert.equal(rows.named.lowest.value, String(-(2n ** 63n)));
  });

  it('gives a variable its address, and a pointer the address that it holds', async () => {
    const { all_ones, block } = await adapter.locals();
    assert.equal(BigInt(all_ones.memoryReference), await adapter.number('&all_ones'));
    assert.equal(block.memoryReference, (await adapter.printed(/block (\w+)/))[1]);
  });

  it('opens structs, pointers and arrays, down to an expression that gives the same value', async () => {
    const follow = async (name, ...path) => {
      let row = (await adapter.locals())[name];
      for (const step of path) row = (await adapter.children(row)).named[step];
      assert.equal(await adapter.valueOf(row.evaluateName), row.value);
      assert.equal(BigInt(row.memoryReference), await adapter.number(`&${row.evaluateName}`));
      return [row.evaluateName, row.value];
    };
    assert.deepEqual(await follow('head', 'next', 'at', 'y'), ['head.next->at.y', '4']);
    assert.deepEqual(await follow('tail', '<anonymous union>', 'whole'), ['tail.whole', '9']);
    assert.deepEqual(await follow('grid', '[2]', '[3]'), ['grid[2][3]', '23']);
  });

  it('offers nothing to open under a null pointer', async () => {
    assert.equal((await adapter.locals()).null.variablesReference, 0);
  });

  it('shows registers in hex', async () => {
    const { rip, rdi } = (await adapter.scope('Registers')).named;
    assert.equal(rip.memoryReference, adapter.frame.instructionPointerReference);
    assert.equal(BigInt(rdi.value), await adapter.number('$rdi'));
    assert.match(rdi.value, /^0x/);
  });

  it('has the effects of an expression once, however far its result is opened', async () => {
    const before = await adapter.number('calls');
    const point = await adapter.children(await adapter.evaluate('make_point()'));
    assert.deepEqual([point.named.x.value, point.named.y.value], [String(before + 1n), '7']);
    assert.equal(await adapter.valueOf('++calls'), String(before + 2n));
    assert.equal(await adapter.number('calls'), before + 2n);
  });
});
