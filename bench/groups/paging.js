import assert from 'node:assert/strict';

const LENGTH = 2_097_152;
const PAGE = 100;

const page = (name, variable, start) => ({
  name,
  prepare: (adapter) => adapter.evaluate(variable),
  run: (adapter, row) => adapter.children(row, { filter: 'indexed', start, count: PAGE }),
  check(elements, row) {
    assert.equal(row.indexedVariables, LENGTH);
    assert.deepEqual(
      elements.map(({ value }) => Number(value)),
      Array.from({ length: PAGE }, (_, index) => 3 * (start + index)),
    );
  },
});

export const rows = Object.entries({ array: 'int[2097152]', vector: 'std::vector<int>' }).map(([variable, type]) => ({
  name: `Paging: ${type}`,
  program: 'sequences.cpp',
  baseline: page('first 100 elements', variable, 0),
  subject: page('last 100 elements', variable, LENGTH - PAGE),
  rounds: 200,
  maxRatio: 2,
  maxMegabytes: 150,
}));
