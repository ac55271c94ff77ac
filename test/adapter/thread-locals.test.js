import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';
import { lineOf } from '../support/programs.js';

describe('an address inside a thread-local variable', () => {
  const fresh = freshAdapters();
  const summary = ({ source, exact, label, length }) => [source, exact, label, length];

  for (const [language, file] of [
    ['C', 'thread-locals.c'],
    ['C++', 'thread-locals.cpp'],
  ]) {
    it(`runs to the end of that thread's copy, in ${language}`, async () => {
      const adapter = fresh();
      await adapter.runTo(file, [], { setupCommands: [`break thread-locals.c:${lineOf('thread-locals.c', 'work')}`] });
      assert.deepEqual(summary(await adapter.extent('own')), ['symbol', true, 'counters', 12 * 8]);
      assert.deepEqual((await adapter.extent('in_function')).length, 45);

      const ofMain = await adapter.extent('of_main');
      assert.deepEqual(summary(ofMain), ['symbol', true, 'counters', 6 * 8]);
      assert.match(ofMain.evidence, /of thread 1,/);

      const { readings } = await adapter.extent('name');
      assert.equal(readings.find(({ label }) => label === 'account.name').length, 20);
    });
  }
});
