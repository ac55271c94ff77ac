import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../test/support/programs.js';

const LENGTH = 256 * 1024 * 1024;
/** A wait that a user would notice. */
const LONGEST_WAIT_MS = 500;

const path = join(scratchFolder(), 'haystack');

async function prepare(adapter) {
  rmSync(path, { force: true });
  return { memoryReference: (await adapter.extent('haystack')).memoryReference, offset: 0, count: LENGTH };
}

function checkFile(encoding) {
  const expected = Buffer.alloc(LENGTH, 'abcdefghijklmnopqrstuvwxyz').fill('needle', LENGTH - 6);
  const file = readFileSync(path);
  assert.ok((encoding ? Buffer.from(file.toString('latin1'), encoding) : file).equals(expected), 'The file differs.');
}

/** Evaluates an expression again and again for as long as the job takes. */
function job(name, command, args, check) {
  return {
    name,
    prepare,
    async run(adapter, range) {
      let isDone = false;
      const request = adapter.request(command, { ...range, ...args, job: name }).finally(() => (isDone = true));
      const waits = [];
      while (!isDone) {
        const start = performance.now();
        await adapter.valueOf('stops');
        waits.push(performance.now() - start);
      }
      return { reply: await request, longest: Math.max(...waits) };
    },
    check({ reply, longest }, range) {
      assert.ok(longest < LONGEST_WAIT_MS, `Another request waited ${longest.toFixed(0)} ms.`);
      check(reply, range);
    },
  };
}

const sought = { kind: 'bytes', pattern: '6e ?? 65 64 6c 65' };

const JOBS = [
  job('search', 'giantword/search', { scope: 'value', sought }, ({ hits }, { memoryReference }) => {
    assert.deepEqual(
      hits.map((hit) => Number(BigInt(hit.memoryReference) - BigInt(memoryReference))),
      [LENGTH - 6],
    );
  }),
  job('raw export', 'giantword/export', { format: 'raw', path }, () => checkFile()),
  job('Base64 export', 'giantword/export', { format: 'base64', path }, () => checkFile('base64')),
];

/** Reading in requests of its own is how a client would do without jobs. */
const chunked = {
  name: 'readMemory in pieces',
  prepare,
  async run(adapter, { memoryReference }) {
    const count = 1024 * 1024;
    let last;
    for (let offset = 0; offset < LENGTH; offset += count) {
      last = await adapter.request('readMemory', { memoryReference, offset, count });
    }
    return Buffer.from(last.data, 'base64');
  },
  check: (bytes) => assert.equal(bytes.subarray(-6).toString(), 'needle'),
};

export const rows = JOBS.map((subject) => ({
  name: `Search or export 256 MiB, answering other requests meanwhile: ${subject.name}`,
  program: 'haystack.c',
  baseline: chunked,
  subject,
  maxMegabytes: 200,
}));
