import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';

describe("glibc's heap, among other memory", () => {
  const newAdapter = freshAdapters();

  for (const [name, flags] of Object.entries({ 'no real one': ['-g'], 'real ones too': ['-g', '-DWITH_BLOCKS'] })) {
    it(`invents no mapped block in a table that imitates one, with ${name}`, async () => {
      const adapter = newAdapter();
      await adapter.runTo('heap-imitated.c', 'ready', { flags });
      for (const pointer of ['table + 2', 'table + 100', 'large_header + 2']) {
        const { source, length } = await adapter.extent(pointer);
        assert.deepEqual([pointer, source, length >= (1 << 20) - 800], [pointer, 'mapping', true]);
      }
      if (flags.length > 1) assert.equal((await adapter.extent('real + 5000')).source, 'heap');
    });
  }

  it("takes none of another allocator's blocks for glibc's", async () => {
    const adapter = newAdapter();
    await adapter.runTo('heap-foreign.c', 'ready');
    for (const pointer of ['first', 'second', 'second + 16']) {
      assert.equal((await adapter.extent(pointer)).source, 'mapping');
    }
  });
});

describe('heap blocks of each shape', () => {
  let adapter;
  sharedStop('heap-shapes.cpp', ['sound', 'corrupt'], (shared) => (adapter = shared), { flags: ['-g', '-w'] });

  async function assertFound(...blocks) {
    for (const block of blocks) {
      const size = Number(await adapter.number(`${block}.size`));
      for (const offset of [0, size >> 1, size - 1]) {
        const { source, length, label } = await adapter.extent(`${block}.start + ${offset}`);
        assert.deepEqual([block, source, length, label], [block, 'heap', size - offset, 'heap block']);
      }
    }
  }

  it('finds what new[] gave, past its count', () => assertFound('with_cookie'));
  it("finds blocks in a thread's full heap and in its next", () => assertFound('in_full_heap', 'in_next_heap'));
  it('tells mapped neighbours apart', () => assertFound('neighbours[0]', 'neighbours[1]', 'neighbours[2]'));
  it('finds mapped blocks that are aligned', () => assertFound(...[0, 1, 2, 3].map((index) => `aligned[${index}]`)));
  it('leaps over a gigabyte', () => assertFound('gigabyte', 'after_gigabyte'));
  it('knows a block that is in use again, old link and all', () => assertFound('reused'));

  it("finds blocks beyond the program's own mmap and sbrk, and none inside them", async () => {
    await assertFound('beyond_foreign', 'after_break');
    for (const pointer of ['foreign', 'foreign + (40 << 20)', 'own_break + 64']) {
      assert.equal((await adapter.extent(pointer)).source, 'mapping');
    }
  });

  it('says freed in a tcache, after a write to it, in a fastbin and in the top chunk', async () => {
    for (const block of ['small[5]', 'small[19]', 'last']) {
      const { label, evidence } = await adapter.extent(`${block}.start + 20`);
      assert.deepEqual([block, label], [block, 'freed heap block']);
      assert.match(evidence, /freed/);
    }
  });

  it('gives no block for a header', async () => {
    assert.notEqual((await adapter.extent('first.start + first.size')).source, 'heap');
  });

  it('keeps the blocks before a corrupt header, and gives none after it', async () => {
    await adapter.move('continue');
    await assertFound('first');
    for (const block of ['victim', 'after_victim']) {
      assert.notEqual((await adapter.extent(`${block}.start`)).source, 'heap');
    }
    assert.match((await adapter.extent('first.start')).evidence, /may be corrupt/);
  });

  it('says in xx and in the Heap tool where the damage is, and which block is before it', async () => {
    const [start, size] = await Promise.all(['start', 'size'].map((member) => adapter.number(`overflowing.${member}`)));
    const [address, before] = [start + size, start].map((each) => `0x${each.toString(16)}`);
    assert.match(
      await adapter.console('xx/s (char *) overflowing.start'),
      new RegExp(`corrupt.* ${address}, .*overrun`),
    );
    assert.match(
      (await adapter.extent('victim.start')).evidence,
      new RegExp(`${address}, just after the block at ${before}`),
    );
    const { damage } = await adapter.request('giantword/heap', {});
    assert.deepEqual(damage, [{ address, before: { address: before, length: Number(size) } }]);
  });
});
