import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';

const BLOCK = Buffer.from(Array.from({ length: 296 }, (_, i) => (i >= 64 && i < 200 ? 0 : i + 1)));
const TEXT = 'a string that is longer than one giant word';

const summary = ({ source, length, exact }) => [source, length, exact];

describe('extents', () => {
  let adapter;
  sharedStop('pointers.c', 'ready', (shared) => (adapter = shared));
  const newAdapter = freshAdapters();

  it("takes a variable's length from its type", async () => {
    for (const name of ['eleven', 'grid', 'head', 'all_ones', 'sized_at_run_time', '*head.next']) {
      const extent = await adapter.extent(name);
      assert.deepEqual(summary(extent), ['type', Number(await adapter.number(`sizeof(${name})`)), true]);
      assert.equal(BigInt(extent.memoryReference), await adapter.number(`&${name}`));
    }
  });

  it('finds a malloc block from a pointer, a void pointer or a literal address, zeros and all', async () => {
    const [, literal] = await adapter.printed(/block (\w+)/);
    for (const expression of ['block', 'opaque', literal, String(BigInt(literal))]) {
      const extent = await adapter.extent(expression);
      assert.deepEqual(summary(extent), ['heap', Number(await adapter.number('block_size')), false]);
      assert.deepEqual(await adapter.bytesOf(extent), BLOCK);
    }
  });

  it('finds a malloc block from $rdi', async () => {
    const inCall = newAdapter();
    await inCall.runTo('pointers.c', 'take');
    assert.deepEqual(await inCall.bytesOf(await inCall.extent('$rdi')), BLOCK);
  });

  it('finds a block that has a mapping of its own', async () => {
    const extent = await adapter.extent('large');
    assert.deepEqual(summary(extent), ['heap', Number(await adapter.number('large_size')), false]);
    assert.ok((await adapter.bytesOf(extent)).every((byte, index) => byte === index % 251));
  });

  it('ends text at its terminator, which is only a guess', async () => {
    assert.deepEqual(summary(await adapter.extent('text')), ['string', TEXT.length, false]);
    assert.deepEqual(summary(await adapter.extent('untyped_text')), ['string', TEXT.length, false]);
  });

  it('falls back on the end of the mapping', async () => {
    assert.deepEqual(summary(await adapter.extent('pages + 100')), ['mapping', 2 * 4096 - 100, false]);
  });

  it('admits to knowing nothing where there is no memory map', async () => {
    const unstarted = newAdapter();
    await unstarted.initialize();
    await unstarted.request('launch', { program: (await adapter.console('output argv[0]')).split('"')[1] });
    const { source, exact } = await unstarted.extent('(void *)&_DYNAMIC');
    assert.deepEqual([source, exact], ['unknown', false]);
  });

  it('offers the pointer itself as another reading', async () => {
    const { readings } = await adapter.extent('block');
    const own = await adapter.bytesOf(readings.find(({ label }) => label === 'the pointer itself'));
    assert.equal(own.readBigUInt64LE(), await adapter.number('block'));
  });

  it('takes a number that is no address for its own bytes, and says why', async () => {
    const extent = await adapter.extent('0x1234');
    assert.match(extent.evidence, /0x1234 is not a mapped address/);
    assert.deepEqual([...(await adapter.bytesOf(extent))], [0x34, 0x12, 0, 0]);
  });

  it('names a null pointer, an unmapped one and a bad expression', async () => {
    await assert.rejects(adapter.extent('null'), /null is a null pointer/);
    await assert.rejects(adapter.extent('wild'), /wild points at 0x1234, which is not mapped/);
    await assert.rejects(adapter.extent('*wild'), /\*wild lies at 0x1234, which is not mapped/);
    await assert.rejects(adapter.extent('nobody'), /No symbol "nobody"/);
  });

  it('never changes the program', async () => {
    for (const expression of ['bump()', 'calls = 5', 'block + calls++', 'eleven[bump()]']) {
      await assert.rejects(adapter.extent(expression), /would change the program/);
    }
    assert.equal(await adapter.number('calls'), 0n);
  });
});

describe('readMemory', () => {
  let adapter;
  sharedStop('pointers.c', 'ready', (shared) => (adapter = shared));

  async function read(offset, count) {
    const { memoryReference } = await adapter.evaluate('pages');
    const reply = await adapter.request('readMemory', { memoryReference, offset, count });
    assert.equal(BigInt(reply.address), BigInt(memoryReference) + BigInt(offset));
    const bytes = Buffer.from(reply.data, 'base64');
    assert.ok(bytes.every((byte) => byte === 1));
    return [bytes.length, reply.unreadableBytes ?? 0];
  }

  it('gives exactly the bytes before a hole, and the size of the hole', async () => {
    assert.deepEqual(await read(8192 - 10, 10), [10, 0]);
    for (let past = 1; past < 40; past++) assert.deepEqual(await read(8192 - 10, 10 + past), [10, past]);
    assert.deepEqual(await read(0, 4 * 4096), [8192, 4096]);
    assert.deepEqual(await read(0, 1 << 20), [8192, 4096]);
    assert.deepEqual(await read(8192 + 96, 8192), [0, 4000]);
    assert.deepEqual(await read(0, 0), [0, 0]);
  });

  it('refuses what is no reference, and a count past the limit', async () => {
    await assert.rejects(adapter.request('readMemory', { memoryReference: '0xzz', count: 1 }), /0xzz/);
    await assert.rejects(adapter.request('readMemory', { memoryReference: '0x10', count: 2 ** 40 }), /at most/);
  });
});
