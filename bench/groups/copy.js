import assert from 'node:assert/strict';

const MIB = 1024 * 1024;

const copy = (mebibytes, variable) => ({
  name: `${mebibytes} MiB`,
  run: (adapter) => adapter.valueOf(variable, 'clipboard'),
  check(copied) {
    const expected = `"${Buffer.alloc(mebibytes * MIB, 'abcdefghijklmnopqrstuvwxyz')}"`;
    assert.ok(copied === expected, `The copy is not the text. It has ${copied.length} characters.`);
  },
});

export const rows = [
  {
    name: 'Copy: a long string',
    program: 'strings.c',
    baseline: copy(1, 'shorter'),
    subject: copy(10, 'longer'),
    maxRatio: 10,
  },
];
