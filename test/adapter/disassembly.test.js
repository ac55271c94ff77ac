import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { compile, lineOf, scratchFolder, sourceOf } from '../support/programs.js';

const hex = (address) => `0x${address.toString(16)}`;
const addressesOf = (instructions) => instructions.map(({ address }) => BigInt(address));
const pcOf = (adapter) => BigInt(adapter.frame.instructionPointerReference);

async function disassemble(adapter, address, instructionOffset, instructionCount, more) {
  const args = { memoryReference: hex(address), instructionOffset, instructionCount, ...more };
  const { instructions } = await adapter.request('disassemble', args);
  assert.equal(instructions.length, instructionCount);
  return instructions;
}

/** Every window around the frame's instruction has to be a slice of what objdump finds in the file. */
async function agreesWithObjdump(adapter, objdump, program, windows) {
  const dump = execFileSync(objdump, ['-dzw', '-j', '.text', program], { encoding: 'utf8', maxBuffer: 2 ** 28 });
  const shift = (await adapter.number('&main')) - BigInt(`0x${/^(\w+) <main>:/m.exec(dump)[1]}`);
  const expected = Array.from(dump.matchAll(/^ *(\w+):\t/gm), ([, address]) => BigInt(`0x${address}`) + shift);
  const here = expected.indexOf(pcOf(adapter));
  for (const [offset, count] of windows) {
    const found = await disassemble(adapter, pcOf(adapter), offset, count);
    assert.deepEqual(addressesOf(found), expected.slice(here + offset, here + offset + count), `${offset}, ${count}`);
  }
}

async function stepInstruction(adapter, command = 'stepIn') {
  await adapter.request(command, { threadId: adapter.stop.threadId, granularity: 'instruction' });
  return adapter.stopped();
}

describe('disassembly', () => {
  let adapter;
  sharedStop('steps.c', 'call', (shared) => (adapter = shared));

  it('agrees with objdump at every offset, across functions', async () => {
    const windows = [0, -1, -7, -50, -120, 3].flatMap((offset) => [0, 1, 20].map((count) => [offset, count]));
    await agreesWithObjdump(adapter, 'objdump', compile('steps.c'), [...windows, [-120, 140]]);
  });

  it('gives bytes, symbols and source lines, also after code that has no lines', async () => {
    const start = await adapter.number('&twice');
    const found = await disassemble(adapter, await adapter.number('&frame_dummy'), 0, 12);
    const [first] = found;
    assert.deepEqual([first.symbol, first.location], ['frame_dummy', undefined]);
    const entry = found.find(({ address }) => BigInt(address) === start);
    assert.deepEqual([entry.symbol, entry.location.path], ['twice', sourceOf('steps.c')]);
    assert.ok(found.some(({ line }) => line === lineOf('steps.c', 'twice')));
    const bytes = Buffer.from(
      found.map(({ instructionBytes }) => instructionBytes.replaceAll(' ', '')).join(''),
      'hex',
    );
    assert.deepEqual(bytes, await adapter.bytesOf({ memoryReference: first.address, length: bytes.length }));
  });

  it('keeps the asked address in its place: inside an instruction, in a library and at the ends of memory', async () => {
    const library = await adapter.number('&usleep');
    for (const address of [pcOf(adapter) + 1n, library, await adapter.number('$sp'), 0n, 2n ** 64n - 1n]) {
      const addresses = addressesOf(await disassemble(adapter, address, -200, 400));
      assert.equal(addresses[200], address);
      const real = addresses.filter((each) => each !== -1n);
      assert.ok(real.every((each, index) => index === 0 || each > real[index - 1]));
    }
    const [moved] = await disassemble(adapter, library + 16n, 0, 1, { offset: -16 });
    assert.equal(BigInt(moved.address), library);
  });

  it('refuses what is no address, and a reach without bound', async () => {
    const ask = (args) => adapter.request('disassemble', { memoryReference: '0x1', instructionCount: 1, ...args });
    await assert.rejects(ask({ memoryReference: 'absent' }), /absent/);
    await assert.rejects(ask({ memoryReference: 'bytes:AA' }), /has no address/);
    await assert.rejects(ask({ instructionOffset: -1e9 }), /reaches 20000 instructions/);
    await assert.rejects(adapter.request('source', { sourceReference: 999 }), /There is no source 999/);
  });
});

describe('code without source', () => {
  const newAdapter = freshAdapters();

  /** The line that the editor would mark. */
  async function shownLine(adapter, { source, line } = adapter.frame) {
    const { content } = await adapter.request('source', { source, sourceReference: source.sourceReference });
    return content.split('\n')[line - 1];
  }

  it('is decoded up to the edges of a hole, and shown where it has no function', async () => {
    const adapter = newAdapter();
    await adapter.runTo('code-edges.c', 'call');
    const page = await adapter.number('page');
    const summary = async (...args) =>
      (await disassemble(adapter, ...args)).map(({ address, instruction, presentationHint }) =>
        [BigInt(address) - page, presentationHint ?? instruction.split(' ')[0]].join(' '),
      );
    const [start, end] = [
      ['-2 invalid', '-1 invalid', '0 xor', '2 xor'],
      ['4092 xor', '4094 ret', '4095 .byte', '4096 invalid'],
    ];
    assert.deepEqual(await summary(page + 2n, -3, 4), start);
    assert.deepEqual(await summary(page - 2n, 0, 4), start);
    assert.deepEqual(await summary(page + 4092n, 0, 4), end);
    assert.deepEqual(await summary(page + 4096n, -3, 4), end);

    while (pcOf(adapter) !== page) await stepInstruction(adapter);
    assert.match(await shownLine(adapter), new RegExp(`^${hex(page)} +xor`));
    await adapter.move('next');
    assert.equal(pcOf(adapter), page + 2n, 'a step in a listing goes to its next line');
  });

  it('opens in disassembly at the first instruction, and steps by instruction', async () => {
    const adapter = newAdapter();
    await adapter.runTo('steps.c', [], { flags: ['-static'], stopOnEntry: 'instruction' });
    const { source } = adapter.frame;
    assert.deepEqual([adapter.stop.reason, pcOf(adapter)], ['entry', await adapter.number('&_start')]);
    assert.deepEqual([source.name, source.presentationHint], ['_start (disassembly)', undefined]);
    for (const { address, instruction } of await disassemble(adapter, pcOf(adapter), 0, 3)) {
      assert.deepEqual([adapter.frame.instructionPointerReference, adapter.frame.source], [address, source]);
      const shown = await shownLine(adapter);
      assert.ok(shown.startsWith(address) && shown.endsWith(instruction), shown);
      assert.equal((await stepInstruction(adapter)).reason, 'step');
    }
  });

  it('steps over a call by instruction, or into it', async () => {
    const adapter = newAdapter();
    await adapter.runTo('steps.c', 'call');
    const toCall = async () => {
      for (;;) {
        const [here, next] = await disassemble(adapter, pcOf(adapter), 0, 2);
        if (here.instruction.startsWith('call')) return BigInt(next.address);
        await stepInstruction(adapter, 'next');
      }
    };
    const afterCall = await toCall();
    await stepInstruction(adapter, 'next');
    assert.equal(pcOf(adapter), afterCall);
    await toCall();
    await stepInstruction(adapter);
    assert.equal(pcOf(adapter), await adapter.number('&descend'));
  });

  it('is decoded and stepped on a 32-bit big-endian target', async () => {
    const [adapter, folder] = [newAdapter(), scratchFolder()];
    const [program, target] = [join(folder, 'portable'), join(folder, 'socket')];
    execFileSync('powerpc-linux-gnu-gcc', ['-g', '-static', sourceOf('portable.c'), '-o', program]);
    const server = ['qemu-ppc', '-g', target, program];
    await adapter.attach('portable.c', { program, target, server, gdbPath: 'gdb-multiarch', at: 'ready' });
    await adapter.stopped();
    await agreesWithObjdump(adapter, 'powerpc-linux-gnu-objdump', program, [[-200, 400]]);
    const edge = await disassemble(adapter, 2n ** 32n - 2n, -2, 8);
    assert.deepEqual(new Set(edge.map(({ presentationHint }) => presentationHint)), new Set(['invalid']));
    const before = pcOf(adapter);
    await stepInstruction(adapter);
    assert.equal(pcOf(adapter), before + 4n);
  });
});

describe('skipLibraries', () => {
  const newAdapter = freshAdapters();

  it("steps over headers and the C library, into the user's code, and back out of a callback", async () => {
    const adapter = newAdapter();
    await adapter.runTo('skipping.cpp', ['push', 'compare'], { skipLibraries: true });
    const expect = async (command, tag) => {
      await adapter.move(command);
      assert.deepEqual([adapter.frame.source.name, adapter.frame.line], ['skipping.cpp', lineOf('skipping.cpp', tag)]);
    };
    for (const tag of ['print', 'nested', 'own']) await expect('stepIn', tag);
    await expect('continue', 'compare');
    for (const tag of ['compared', 'return', 'end']) await expect('next', tag);
    assert.equal(await adapter.console('show values'), '');
    assert.doesNotMatch(adapter.output('console'), /in main/);
    await adapter.request('next', { threadId: adapter.stop.threadId });
    assert.equal((await adapter.event('exited')).exitCode, 3);
  });

  for (const [library, file, flags, from, to] of [
    ['inlined code (Python)', 'skipping.cpp', ['-g', '-O2'], 'print', 'end'],
    ["Rust's library", 'skipping.rs', ['-g'], 'nested', 'return'],
  ]) {
    it(`stays in the user's file through ${library}`, async () => {
      const adapter = newAdapter();
      await adapter.runTo(file, from, { flags, skipLibraries: true });
      while (adapter.frame.line !== lineOf(file, to)) {
        await adapter.move('stepIn');
        assert.equal(adapter.frame.source.path, sourceOf(file));
      }
    });
  }

  it('leaves steps by instruction alone, and is off by default', async () => {
    const [skipping, plain] = [newAdapter(), newAdapter()];
    await skipping.runTo('skipping.cpp', 'push', { skipLibraries: true });
    while (skipping.frame.name === 'main') await stepInstruction(skipping);
    await plain.runTo('skipping.cpp', 'push');
    await plain.move('stepIn');
    for (const { frame } of [skipping, plain]) assert.match(frame.name, /push_back/);
  });
});
