import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';

describe('cancel', () => {
  const newAdapter = freshAdapters();
  let adapter;
  beforeEach(() =>
    (adapter = newAdapter()).runTo('console.c', 'ready', { features: { supportsProgressReporting: true } }),
  );

  async function assertGoesOn() {
    assert.deepEqual(
      (await adapter.stack()).map(({ name }) => name),
      ['main'],
    );
    await adapter.move('next');
    adapter.assertAt('second');
    assert.deepEqual(
      adapter.events('stopped').map(({ reason }) => reason),
      ['breakpoint', 'step'],
    );
  }

  for (const entry of ['while 1\nend', 'shell sleep 1000']) {
    it(`ends ${JSON.stringify(entry)} by its progress`, async () => {
      const refused = assert.rejects(adapter.console(entry), { message: 'cancelled' });
      const { progressId } = await adapter.event('progressStart');
      await adapter.request('cancel', { progressId });
      await Promise.all([refused, adapter.event('progressEnd')]);
      await assertGoesOn();
    });
  }

  for (const [expression, context] of [
    ['p forever()', 'repl'],
    ['forever()', 'watch'],
  ]) {
    it(`unwinds ${expression}, which never returns`, async () => {
      const request = adapter.evaluate(expression, context);
      const refused = assert.rejects(request, { message: 'cancelled' });
      await adapter.printed(/forever/);
      await adapter.request('cancel', { requestId: request.seq });
      await refused;
      await assertGoesOn();
    });
  }

  it('unwinds a call on a thread that the interrupt does not reach', async () => {
    await adapter.console('set var argc = 2\nthread 2');
    const before = await adapter.console('backtrace');
    const request = adapter.evaluate('p forever()', 'repl');
    const refused = assert.rejects(request, { message: 'cancelled' });
    await adapter.printed(/forever/);
    await adapter.request('cancel', { requestId: request.seq });
    await Promise.all([refused, adapter.event('invalidated', ({ areas }) => areas.includes('stacks'))]);
    assert.equal(await adapter.console('backtrace'), before);
    assert.deepEqual(
      adapter.events('stopped').map(({ reason }) => reason),
      ['breakpoint', 'thread switch'],
    );
  });
});
