import assert from 'node:assert/strict';
import { assertFitsDap } from '../support/dap-schema.js';
import { randomSession } from '../support/random-session.js';

describe('random, overlapping requests', () => {
  it('each get one reply that fits DAP, and leave no process', async () => {
    const messages = [];
    for (const seed of [1, 2, 3]) messages.push(...(await randomSession(seed, 40)));
    assertFitsDap(messages);
  });

  it('are checked by a schema that can fail', () => {
    const event = { seq: 1, type: 'event', event: 'stopped', body: { reason: 'step', threadId: '1' } };
    assert.throws(() => assertFitsDap([event]), /not assignable to type 'number'/);
  });
});
