import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';

describe('heap blocks, against the truth', () => {
  const newAdapter = freshAdapters();

  /** Asks about the start of every other block, and about somewhere inside the rest. */
  async function survey(flags) {
    const adapter = newAdapter();
    await adapter.runTo('heap-random.c', [], { flags });
    await adapter.printed(/done/);
    const rows = [...adapter.output().matchAll(/block (\w+) (\d+) (\d+) (\d)/g)];
    assert.equal(rows.length, 400);
    // One at a time, since each request's deadline counts the time that it waits behind others.
    const blocks = [];
    for (const [index, [, start, asked, usable, freed]] of rows.entries()) {
      const offset = index % 4 < 2 ? 0 : (index * 7919) % asked;
      const extent = await adapter.extent(`${start} + ${offset}`);
      blocks.push({ start, extent, asked: asked - offset, usable: usable - offset, freed: freed === '1' });
    }
    return blocks;
  }

  const saysFreed = ({ source, evidence }) => source === 'heap' && evidence.includes('freed');

  for (const [name, flags] of Object.entries({ stripped: ['-s'], 'static and stripped': ['-s', '-static'] })) {
    it(`finds every block of a ${name} program, and claims none exactly`, async () => {
      const isRight = ({ extent, usable, freed }) =>
        !extent.exact &&
        saysFreed(extent) === freed &&
        (freed || (extent.source === 'heap' && extent.length === usable));
      assert.deepEqual(
        (await survey(flags)).filter((block) => !isRight(block)),
        [],
      );
    });
  }

  it('is exact under AddressSanitizer, for freed blocks too', async () => {
    const isRight = ({ extent, asked, freed }) =>
      extent.source === 'heap' && extent.exact && extent.length === asked && saysFreed(extent) === freed;
    assert.deepEqual(
      (await survey(['-s', '-fsanitize=address'])).filter((block) => !isRight(block)),
      [],
    );
  });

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
});
