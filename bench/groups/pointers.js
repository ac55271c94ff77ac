import assert from 'node:assert/strict';
import { Adapter } from '../../test/support/adapter.js';

/** A session for each size of heap. The bigger one's memory is reported. */
async function twoHeaps(file, tag) {
  const adapters = new Map([10, 1_000_000].map((blocks) => [blocks, new Adapter()]));
  for (const [blocks, adapter] of adapters) {
    await adapter.runTo(`../../bench/programs/${file}`, tag, { args: [tag, String(blocks)] });
  }
  const close = () => Promise.all([...adapters.values()].map((adapter) => adapter.close()));
  return { adapters, process: adapters.get(1_000_000).process, close };
}

/** Twenty steps, since one is too short to time well. After each, the editor opens those pointers again. */
const stepsWithOpen = (blocks, names, check) => ({
  name: `${blocks.toLocaleString('en')} blocks`,
  async run({ adapters }) {
    const adapter = adapters.get(blocks);
    const seen = [];
    while (seen.length < 20) {
      await adapter.request('continue', { threadId: 1 });
      adapter.stop = await adapter.event('stopped');
      const [{ id }] = await adapter.stack({ levels: 20 });
      const locals = await adapter.locals(id);
      seen.push(await Promise.all(names.map((name) => adapter.children(locals[name]))));
    }
    return seen;
  },
  check,
});

const row = (name, file, tag, names, check) => ({
  name: `Open pointers: ${name}`,
  start: () => twoHeaps(file, tag),
  baseline: stepsWithOpen(10, names, check),
  subject: stepsWithOpen(1_000_000, names, check),
  maxRatio: 1.5,
});

export const rows = [
  row('20 steps with three that stay in their blocks', 'everyday.cpp', 'heap', ['node', 'counts', 'text'], (seen) => {
    for (const [node, counts, text] of seen) {
      assert.deepEqual([node[1].value, counts.length, text.length], ['2', 54, 216]);
    }
  }),
  row('20 steps of node = node->next', 'ring.c', 'ready', ['node'], (seen) => {
    const serials = seen.map(([members]) => Number(members[1].value));
    serials.slice(1).forEach((serial, index) => assert.notEqual(serial, serials[index]));
  }),
];
