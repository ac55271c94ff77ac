import assert from 'node:assert/strict';

/** From one hit at which the condition holds to the next, with a new breakpoint each time. */
const runUnder = (condition) => ({
  name: condition,
  async prepare(adapter) {
    await adapter.setBreakpoints([{ tag: 'ready', condition: 'round == 0' }]);
    if ((await adapter.number('round')) !== 0n) await adapter.move('continue');
    await adapter.setBreakpoints([{ tag: 'ready', condition }]);
    return adapter.number('hits');
  },
  run: (adapter) => adapter.move('continue').then(() => adapter.number('hits')),
  check: (after, before) => assert.equal(after - before, 2000n),
});

export const rows = ['word == "blue"', 'strcmp(raw, "blue") == 0'].map((condition) => ({
  name: `Conditions: 2,000 hits of ${condition}`,
  program: 'words.cpp',
  baseline: runUnder('round < 1'),
  subject: runUnder(condition),
  maxRatio: 3,
}));
