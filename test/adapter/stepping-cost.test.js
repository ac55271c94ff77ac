import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { scratchFolder } from '../support/programs.js';

describe('a step', () => {
  const newAdapter = freshAdapters();

  /** The MI traffic of the third of three steps, after each of which the editor does `look`. */
  async function trafficOfStep(look) {
    const [adapter, trace] = [newAdapter(), join(scratchFolder(), 'trace')];
    await adapter.runTo('stepped.cpp', 'loop', { trace });
    await adapter.setBreakpoints([]);
    for (let step = 0; step < 3; step++) {
      await adapter.request('next', { threadId: 1 });
      adapter.stop = await adapter.event('stopped');
      await look(adapter);
    }
    const lastStep = readFileSync(trace, 'utf8').split('"command":"next","arguments"').at(-1);
    const directions = lastStep.match(/(?<=gdb )[<>]/g).join('');
    return { commands: directions.match(/</g).length, roundTrips: directions.match(/<+/g).length };
  }

  it('costs 8 commands in 3 round trips, with threads, stack and 30 locals (Python)', async () => {
    const traffic = await trafficOfStep(async (adapter) => {
      await adapter.request('threads');
      const [{ id }] = await adapter.stack({ levels: 20 });
      assert.equal(Object.keys(await adapter.locals(id)).length, 30);
    });
    assert.deepEqual(traffic, { commands: 8, roundTrips: 3 });
  });

  it('fetches nothing when nobody looks', async () => {
    assert.deepEqual(await trafficOfStep(() => {}), { commands: 2, roundTrips: 2 });
  });

  it('keeps no type of one function for its overload, and no old name of a thread', async () => {
    const adapter = newAdapter();
    await adapter.runTo('stepped.cpp', ['narrow', 'wide']);
    const seen = async () => [
      (await adapter.extent('local')).length,
      (await adapter.request('threads')).threads[0].name,
    ];
    assert.deepEqual(await seen(), [2, 'stepped #1']);
    await adapter.move('continue');
    assert.deepEqual(await seen(), [8, 'renamed #1']);
    await adapter.console('thread name mine');
    assert.deepEqual(await seen(), [8, 'mine #1']);
  });
});
