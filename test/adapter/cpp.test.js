import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { extentSummary, int32s, page, pairs, rowAt } from '../support/rows.js';

const N = 30000;

// A static program has no libstdc++.so, so GDB loads no printers for it.
for (const [linking, flags] of Object.entries({ dynamic: ['-g'], static: ['-g', '-static'] })) {
  describe(`C++ containers, in a ${linking} program`, () => {
    let adapter;
    sharedStop('containers.cpp', 'ready', (shared) => (adapter = shared), { flags });
    const copy = (expression) => adapter.valueOf(expression, 'clipboard');

    for (const [name, count] of Object.entries({ vector: 2097152, list: N, forward: N, deque: N, set: N, map: N })) {
      it(`shows the length of a ${name}, and reaches its last element`, async () => {
        const row = await adapter.evaluate(name);
        assert.deepEqual([row.result.split(' ')[0], row.indexedVariables], [`[${count}]`, count]);
        const last = await adapter.children(row, { filter: 'indexed', start: count - 200, count: 200 });
        const expected = last.map((_, i) => [`[${count - 200 + i}]`, String((count - 200 + i) * 3)]);
        assert.deepEqual([last.length, pairs(last)], [200, expected]);
        assert.equal(await adapter.valueOf(last[0].evaluateName), last[0].value);
      });
    }

    it('pages a vector<bool>, a hash table, and nodes with padding', async () => {
      const { bits, hash, aligned, empty } = await adapter.locals();
      assert.deepEqual(await page(adapter, bits, N - 3, 2), [
        [`[${N - 3}]`, 'true'],
        [`[${N - 2}]`, 'false'],
      ]);
      const [[key, value]] = await page(adapter, hash, N - 1, 1);
      assert.equal(JSON.parse(key)[0] * 3, Number(value));
      assert.deepEqual([aligned.value, empty.value], ['[2] {{n = 7}, {n = 8}}', '[0] {}']);
    });

    it('keeps the raw fields beside the elements', async () => {
      const [raw] = await adapter.children(await adapter.evaluate('span'), { filter: 'named' });
      assert.ok((await adapter.children(raw)).named._M_ptr);
    });

    it("takes a container's extent for its contents", async () => {
      for (const [name, length] of Object.entries({
        vector: 2097152 * 4,
        array: 10,
        span: 16,
        fixed_span: 10,
        empty: 0,
        small: 2,
        text: 100000,
        reference: 100000,
        view: 3,
        wide: 24,
        unique: 24,
        shared: 40,
      })) {
        assert.deepEqual([name, ...extentSummary(await adapter.extent(name))], [name, 'container', length, true]);
      }
      assert.deepEqual(int32s(await adapter.bytesOf(await adapter.extent('span'))), [30, 33, 36, 39]);
      assert.deepEqual(extentSummary(await adapter.extent('unique_array')), ['heap', 72, false]);
      await assert.rejects(adapter.extent('none'), /none is a null pointer/);
    });

    it('previews and copies strings, wherever they are', async () => {
      const { small, view, wide, reference, unique_array } = await adapter.locals();
      assert.deepEqual([small.value, view.value, wide.value], ['"hi"', '"x\\000x"', '"wïde 😀"']);
      assert.match(reference.value, /^\[100000\] "xxxxx\\000x+"…$/);
      assert.equal(unique_array.indexedVariables, 9);
      assert.equal(await copy('text'), `"xxxxx\\000${'x'.repeat(99993)}!"`);
      assert.equal(await copy((await rowAt(adapter, 'dictionary', '["long"]')).evaluateName), `"${'d'.repeat(5000)}"`);
      assert.equal(await copy('named'), `{name = "${'n'.repeat(300)}", scores = {${Array(300).fill(9).join(', ')}}}`);
      assert.equal((await copy('strings')).match(/"s{250}"/g).length, 300);
      assert.equal(await copy('list'), `{${Array.from({ length: N }, (_, i) => i * 3).join(', ')}}`);
    });

    it('says what is wrong with an unbuilt or corrupt container, and steps on', async () => {
      const { bad_vector, bad_string, bad_map, bad_deque, cyclic, small } = await adapter.locals();
      for (const row of [bad_vector, bad_string, bad_map, bad_deque]) {
        assert.match(row.value, /^<not constructed yet, or corrupt: /);
        assert.deepEqual(
          (await adapter.children(row)).map(({ name }) => name),
          ['[raw]'],
        );
      }
      assert.match(bad_vector.value, /claims 2199023255552 elements/);
      assert.match(cyclic.value, /cycle after 3 elements/);
      assert.equal(small.value, '"hi"');
      assert.deepEqual(extentSummary(await adapter.extent('bad_vector')), ['type', 24, true]);
      await adapter.move('next');
      adapter.assertAt('next');
    });
  });
}

describe('C++ objects', () => {
  let adapter;
  sharedStop('containers.cpp', 'ready', (shared) => (adapter = shared), { setupCommands: ['-enable-pretty-printing'] });

  it('opens a pointer or a reference as its dynamic type, with each base', async () => {
    for (const name of ['tagged', 'shape', '*tagged']) {
      const rows = await adapter.children(await adapter.evaluate(name));
      assert.deepEqual(
        rows.map((row) => row.name),
        ['Shape', 'Tagged', 'id', 'radius'],
      );
      assert.deepEqual(pairs(await adapter.children(rows.named.Shape)), [['id', '1']]);
      assert.deepEqual(pairs(await adapter.children(rows.named.Tagged)), [['tag', '2']]);
      assert.deepEqual([rows.named.id.value, rows.named.radius.value], ['3', '1.5']);
    }
  });

  it("hides the compiler's own locals", async () => {
    const names = Object.keys(await adapter.locals());
    assert.deepEqual([names.includes('each'), names.filter((name) => name.startsWith('__'))], [true, []]);
  });

  it("uses the library's printers for its other types (Python)", async () => {
    assert.match(await adapter.valueOf('bitset'), /std::bitset.*\[2\] = 1/);
    assert.equal(await adapter.valueOf('optional', 'clipboard'), `"${'o'.repeat(400)}"`);
    assert.equal((await adapter.children(await adapter.evaluate('tuple')))[1].value, "99 'c'");
  });

  it('sets an element of a container', async () => {
    const { variablesReference } = await adapter.evaluate('map');
    await adapter.request('setVariable', { variablesReference, name: '[5]', value: '-1' });
    assert.deepEqual(await page(adapter, await adapter.evaluate('map'), 5, 1), [['[5]', '-1']]);
  });

  it('calls no operator in a hover', async () => {
    await assert.rejects(adapter.evaluate('sneaky[0]', 'hover'), /would change the program/);
    assert.equal(await adapter.valueOf('sneaky.calls', 'hover'), '0');
  });

  it("indexes a vector in a hover, by the library's xmethods (Python)", async () => {
    assert.equal(await adapter.valueOf('vector[2]', 'hover'), '6');
  });
});
