import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Adapter, freshAdapters } from '../support/adapter.js';
import { compile, scratchFolder } from '../support/programs.js';

const byClass = async (adapter) => {
  const { groups } = await adapter.request('giantword/heap', { groupBy: 'class' });
  return Object.fromEntries(groups.map(({ name, count }) => [name, count]));
};

for (const where of ['a process', 'a core']) {
  describe(`the heap, and what points here, in ${where}`, () => {
    let adapter, wanted;
    before(async () => {
      await (adapter = new Adapter()).runTo('holders.cpp', []);
      if (where === 'a core') {
        const core = join(scratchFolder(), 'core');
        await adapter.console(`gcore ${core}`);
        await adapter.close();
        await (adapter = new Adapter()).attach('holders.cpp', { program: compile('holders.cpp'), core });
        await adapter.stopped();
      }
      wanted = await adapter.extent('table[2].data - 40');
    });
    after(() => adapter.close());

    it('groups live blocks by size, and pages through a group', async () => {
      const { groups, live, allocators } = await adapter.request('giantword/heap', { groupBy: 'size' });
      assert.deepEqual([allocators, live.count], [['glibc'], groups.reduce((sum, { count }) => sum + count, 0)]);
      const { key, count } = groups.find(({ name }) => name === '56 bytes');
      const { blocks, total } = await adapter.request('giantword/heapBlocks', {
        groupBy: 'size',
        key,
        start: 10,
        count: 5,
      });
      assert.deepEqual(
        [count >= 100, total, blocks.length, BigInt(blocks[0].address)],
        [true, count, 5, await adapter.number('shapes[260]')],
      );
    });

    it('groups them by C++ class', async () => {
      const { Disc, 'tiles::Square': squares } = await byClass(adapter);
      assert.deepEqual([Disc, squares], [250, 100]);
    });

    it('names each global, local, register and block that points into a value, and no freed block', async () => {
      const { referrers } = await adapter.request('giantword/referrers', {
        memoryReference: wanted.memoryReference,
        count: 100,
      });
      const found = referrers.map(({ kind, name, offset }) => `${kind} ${name} ${offset}`);
      const expected = [
        'global table[2].data 40',
        'global own 0',
        'local wanted in main() 0',
        'local in_register in hold() 2',
        'local theirs in operator()() 1',
        'register $r12 2',
      ];
      assert.deepEqual(
        expected.filter((each) => !found.includes(each)),
        [],
        found.join('\n'),
      );
      assert.deepEqual(
        found.filter((each) => each.startsWith('block')),
        ['block Disc of 24 bytes, +8 99'],
      );
    });
  });
}

describe('the Heap tool', () => {
  const newAdapter = freshAdapters();

  it('knows the classes of a stripped program', async () => {
    const adapter = newAdapter();
    await adapter.runTo('holders.cpp', [], { flags: ['-s'] });
    assert.equal((await byClass(adapter)).Disc, 250);
  });

  for (const [command, args] of Object.entries({
    'giantword/heap': {},
    'giantword/referrers': { memoryReference: '0x1234', count: 1 },
  })) {
    it(`reports the progress of ${command}, and can be cancelled`, async () => {
      const adapter = newAdapter();
      await adapter.runTo('../../bench/programs/blocks.c', 'ready');
      const answer = assert.rejects(adapter.request(command, { ...args, job: 'long' }), /cancelled/);
      const { done, total } = await adapter.event('giantword/progress');
      await adapter.request('giantword/cancelJob', { job: 'long' });
      await answer;
      assert.ok(done < total);
    });
  }
});
