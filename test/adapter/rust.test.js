import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { extentSummary, int32s, page, pairs, rowAt } from '../support/rows.js';

describe('Rust values', () => {
  let adapter;
  sharedStop('values.rs', 'ready', (shared) => (adapter = shared));

  it('pages vectors, slices and arrays', async () => {
    const { numbers, borrowed, slice, array, points } = await adapter.locals();
    assert.match(numbers.value, /^\[1000000\] \{0, 3, 6/);
    for (const row of [numbers, borrowed])
      assert.deepEqual(await page(adapter, row, 999999, 1), [['[999999]', '2999997']]);
    assert.deepEqual([slice.value, array.indexedVariables], ['[4] {30, 33, 36, 39}', 20]);
    const [point] = await adapter.children(points);
    assert.equal((await adapter.children(point)).named.y.value, String(2n ** 64n - 1n));
  });

  it('reads a Vec of a type that GDB cannot spell (Python)', async () => {
    assert.deepEqual(await page(adapter, await adapter.evaluate('words'), 1, 1), [['[1]', '"two"']]);
    assert.deepEqual(extentSummary(await adapter.extent('words')), ['container', 32, true]);
  });

  it('previews and copies strings', async () => {
    const { text, word, shared } = await adapter.locals();
    assert.deepEqual([text.value, word.value], [`[10000] "${'é'.repeat(50)}"…`, '"wörd"']);
    assert.match(shared.value, /"shared"$/);
    assert.equal(await adapter.valueOf('text', 'clipboard'), `"${'é'.repeat(5000)}"`);
  });

  it('opens tuples, enums and boxes', async () => {
    const open = async (name) => pairs(await adapter.children(await adapter.evaluate(name)));
    assert.deepEqual(await open('pair'), [
      ['0', '1'],
      ['1', '"second"'],
    ]);
    assert.deepEqual([await open('some'), await open('shape')], [[['0', '5']], [['radius', '9']]]);
    assert.match(await adapter.valueOf('some'), /Some\(5\)$/);
    assert.deepEqual(await open('boxed'), [
      ['x', '-1'],
      ['y', '2'],
    ]);
  });

  it("finds the standard library's printers (Python)", async () => {
    assert.equal((await rowAt(adapter, 'map', '[1]')).value, '"one"');
  });

  it('tells shadowed variables apart, and lists statics', async () => {
    const locals = await adapter.locals();
    assert.deepEqual([locals.layer.value, locals['layer (shadowed)'].value], ['1.5', '1']);
    assert.deepEqual(pairs(await adapter.scope('Globals')), [['values::TABLE', '[3] {1, 2, 3}']]);
  });

  it("takes a container's extent for its contents", async () => {
    const lengths = { numbers: 4000000, borrowed: 4000000, slice: 16, text: 10000, word: 5, shared: 6 };
    for (const [name, length] of Object.entries(lengths)) {
      assert.deepEqual([name, ...extentSummary(await adapter.extent(name))], [name, 'container', length, true]);
    }
    assert.deepEqual(int32s(await adapter.bytesOf(await adapter.extent('slice'))), [30, 33, 36, 39]);
    assert.equal((await adapter.bytesOf(await adapter.extent('pair.0 + pair.0'))).readInt32LE(), 2);
    assert.equal((await adapter.extent('boxed')).source, 'heap');
  });
});
