import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { scratchFolder } from '../support/programs.js';

const PAGE = 4096;
const ISLAND = 768 * PAGE;
const HOLE = 3 * PAGE;

const pattern = (length, period) => Buffer.alloc(length, Uint8Array.from(Array(period).keys()));

async function read(adapter, memoryReference, offset, count) {
  const { data, ...reply } = await adapter.request('readMemory', { memoryReference, offset, count });
  return { ...reply, bytes: Buffer.from(data, 'base64') };
}

function write(adapter, memoryReference, offset, bytes, allowPartial) {
  const data = Buffer.from(bytes).toString('base64');
  return adapter.request('writeMemory', { memoryReference, offset, data, allowPartial });
}

async function assertReadsUpToHole(adapter) {
  const { bytes, unreadableBytes } = await read(adapter, 'island', 0, ISLAND + HOLE + 100);
  assert.ok(bytes.equals(pattern(ISLAND, 251)));
  assert.equal(unreadableBytes, HOLE);
}

async function assertWritesUpToHole(adapter, length) {
  const bytes = pattern(length + 5000, 241);
  const reply = await write(adapter, 'island', ISLAND - length, bytes, true);
  assert.deepEqual(reply, { offset: ISLAND - length, bytesWritten: length });
  assert.ok((await read(adapter, 'island', ISLAND - length, length)).bytes.equals(bytes.subarray(0, length)));
  assert.equal(await adapter.number('shore[-1]'), BigInt((length - 1) % 241));
}

describe('reading memory', () => {
  let adapter;
  sharedStop('memory.c', 'ready', (stopped) => (adapter = stopped));

  it('returns all that comes before a hole, and the size of the hole', () => assertReadsUpToHole(adapter));

  it('keeps the bytes of large reads apart, when they are asked for together and again', async () => {
    const [whole, count, offsets] = [pattern(ISLAND, 251), ISLAND - PAGE, [1, 2, 3, 4]];
    for (const shorter of [0, 100]) {
      const replies = await Promise.all(offsets.map((offset) => read(adapter, 'island', offset, count - shorter)));
      assert.deepEqual(
        offsets.filter((offset, at) => !replies[at].bytes.equals(whole.subarray(offset, offset + count - shorter))),
        [],
      );
    }
  });

  it('takes an expression or a decimal address, and negative offsets', async () => {
    const address = await adapter.number('island + 7');
    for (const reference of ['island + 10', '&island[10]', String(address + 3n)]) {
      const expected = { address: `0x${address.toString(16)}`, bytes: Buffer.from([7, 8]) };
      assert.deepEqual(await read(adapter, reference, -3, 2), expected);
    }
  });

  it('refuses an expression with effects', async () => {
    for (const reference of ['counter++', 'island + bump()']) {
      await assert.rejects(read(adapter, reference, 0, 1), /would change the program/);
    }
    assert.equal(await adapter.number('counter'), 7n);
  });

  it('finds nothing readable beyond either end of the address space', async () => {
    for (const [reference, offset] of [
      ['0x10', -32],
      ['0xfffffffffffffff0', 0],
      ['0xffffffffffffffff', 9],
    ]) {
      for (const count of [64, 1 << 20]) {
        const { bytes, unreadableBytes } = await read(adapter, reference, offset, count);
        assert.deepEqual([bytes.length, unreadableBytes], [0, count]);
      }
    }
  });

  it('measures runs of zeros, up to a limit, another byte or a hole', async () => {
    const zeros = (memoryReference, offset, before, after) =>
      adapter.request('giantword/zeros', { memoryReference, offset, before, after });
    const middle = 9_000_001;
    assert.deepEqual(await zeros('sparse', middle, 2 ** 40, 2 ** 40), {
      before: middle - 101,
      after: (30 << 20) - middle,
    });
    assert.deepEqual(await zeros('sparse', middle, 5000, 0), { before: 5000, after: 0 });
    assert.deepEqual(await zeros('beyond', 10, 1 << 20, 1 << 20), { before: 10, after: PAGE - 10 });
    assert.deepEqual(await zeros('0x0', 0, 100, 100), { before: 0, after: 0 });
  });

  it('gives memory viewers sizes in decimal and addresses first, whatever the format', async () => {
    assert.ok(adapter.capabilities.supportsReadMemoryRequest && adapter.capabilities.supportsWriteMemoryRequest);
    await adapter.console('set output-radix 16');
    for (const format of ['hex', 'binary', 'decimal', 'natural']) {
      await adapter.request('giantword/setFormat', { format });
      assert.equal(await adapter.valueOf('sizeof(greeting)'), '24');
      for (const name of ['greeting', 'greeting[0]', 'counter', 'island']) {
        const [address] = (await adapter.valueOf(`&(${name})`)).split(' ');
        assert.equal(address, `0x${(await adapter.number(`&${name}`)).toString(16)}`);
      }
    }
  });
});

describe('writing memory', () => {
  let adapter;
  sharedStop('memory.c', 'ready', (stopped) => (adapter = stopped));

  it('tells the client of each write, wherever it came from', async () => {
    const memoryReference = `0x${(await adapter.number('&counter')).toString(16)}`;
    const writes = [
      () => write(adapter, memoryReference, 0, [10, 0, 0, 0]),
      () => adapter.request('setExpression', { expression: 'counter', value: '11' }),
      () => adapter.console('counter = 12'),
      () => adapter.console('set var counter = 13'),
    ];
    await adapter.event('invalidated');
    for (const [index, change] of writes.entries()) {
      await change();
      const event = await adapter.event('memory', (body) => body.memoryReference === memoryReference);
      assert.deepEqual(event, { memoryReference, offset: 0, count: 4 });
      await adapter.event('invalidated');
      assert.equal(await adapter.valueOf('counter'), String(10 + index));
    }
  });

  it('writes nothing unless it can write everything', async () => {
    await assert.rejects(
      write(adapter, 'island', ISLAND - 2, [1, 1, 1]),
      /Nothing was written: 0x\w+000 is not mapped/,
    );
    await assert.rejects(write(adapter, 'beyond', PAGE - 1, [1, 1]), /Nothing was written: .* read-only/);
    await assert.rejects(write(adapter, '0x0', -1, [1]), /before address 0/);
    await assertReadsUpToHole(adapter);
    assert.equal(await adapter.number('beyond[4095]'), 0n);
  });

  it('counts the bytes of a partial write', async () => {
    for (const length of [3, (2 << 20) + 5]) await assertWritesUpToHole(adapter, length);
    assert.equal((await write(adapter, 'beyond', PAGE - 1, [1, 1], true)).bytesWritten, 1);
    assert.equal((await write(adapter, 'sealed', 0, [1], true)).bytesWritten, 0);
  });

  it('writes only the elements of a strided reference', async () => {
    const section = `elements:0x${(await adapter.number('beyond')).toString(16)}:2:3x4`;
    await write(adapter, section, 1, [1, 2, 3, 4]);
    await assert.rejects(write(adapter, section, 5, [9, 9]), /only 6 bytes/);
    assert.deepEqual([...(await read(adapter, 'beyond', 0, 10)).bytes], [0, 1, 0, 0, 2, 3, 0, 0, 4, 0]);
  });

  it('refuses a value with no address, and data that is not Base64', async () => {
    await assert.rejects(write(adapter, 'counter + 1', 0, [1]), /has no address/);
    await assert.rejects(adapter.request('writeMemory', { memoryReference: 'island', data: '?' }), /Base64/);
  });
});

describe('memory, where GDB cannot share a file with the adapter', () => {
  const newAdapter = freshAdapters();

  it('goes through MI if the temporary folder has a space in its name', async () => {
    const TMPDIR = join(scratchFolder(), 'a b');
    mkdirSync(TMPDIR);
    const adapter = newAdapter({ env: { ...process.env, TMPDIR } });
    await adapter.runTo('memory.c', 'ready');
    await assertReadsUpToHole(adapter);
    await assertWritesUpToHole(adapter, 20_000);
  });

  it('goes through MI if GDB cannot write the file', async () => {
    const gdbPath = join(scratchFolder(), 'gdb');
    writeFileSync(gdbPath, `#!/bin/sh\ntrap '' XFSZ\nulimit -f 16\nexec gdb "$@"\n`, { mode: 0o755 });
    const adapter = newAdapter();
    await adapter.runTo('memory.c', 'ready', { gdbPath });
    await assertReadsUpToHole(adapter);
  });
});
