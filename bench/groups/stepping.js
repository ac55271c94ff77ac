import assert from 'node:assert/strict';

const stopAndLook = (name, inspector) => ({
  name,
  async run(adapter) {
    await adapter.request('continue', { threadId: 1 });
    adapter.stop = await adapter.event('stopped');
    const inspected = inspector?.(adapter);
    const [{ id }] = await adapter.stack({ levels: 20 });
    return { locals: await adapter.locals(id), inspected };
  },
  // What the stop before looked at is what this one fetches ahead.
  prepare: (adapter) => adapter.locals(),
  async check({ locals, inspected }) {
    assert.ok(Number(locals.stops.value) > 0);
    if (inspected) assert.equal((await inspected).length, 1024);
  },
});

/** What an open inspector asks at each stop. */
async function inspect(adapter) {
  const { memoryReference } = await adapter.request('giantword/extent', { expression: 'array' });
  await adapter.request('giantword/labels', { memoryReference, expression: 'array', offset: 0, count: 1024 });
  return adapter.bytesOf({ memoryReference, length: 1024 });
}

export const rows = [
  {
    name: 'Stepping: from a stop to its locals, with an inspector open',
    program: 'sequences.cpp',
    baseline: stopAndLook('without'),
    subject: stopAndLook('with', inspect),
    rounds: 200,
    maxRatio: 1.5,
  },
];
