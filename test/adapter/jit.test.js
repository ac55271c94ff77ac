import assert from 'node:assert/strict';
import { Adapter } from '../support/adapter.js';
import { compile, lineOf, sourceOf } from '../support/programs.js';

/** One segment at a fixed address, which jit-host.c can run without relocating it. */
const IMAGE_FLAGS = [
  '-g',
  '-nostdlib',
  '-static',
  '-Wl,-N,--no-warn-rwx-segments,-Ttext=0x10000000,--build-id=none,-e,jitted_square',
];

describe("code registered through GDB's JIT interface", () => {
  let adapter;
  const setLines = async (...tags) => {
    const breakpoints = tags.map((tag) => ({ line: lineOf('jitted.c', tag) }));
    return (await adapter.request('setBreakpoints', { source: { path: sourceOf('jitted.c') }, breakpoints }))
      .breakpoints;
  };

  before(async () => {
    adapter = new Adapter();
    await adapter.runTo('jit-host.c', [], { args: [compile('jitted.c', IMAGE_FLAGS)], stopOnEntry: true });
  });
  after(() => adapter.close());

  it('binds a line breakpoint when the code is registered', async () => {
    const [breakpoint] = await setLines('square');
    assert.equal(breakpoint.verified, false);
    assert.deepEqual((await adapter.move('continue')).hitBreakpointIds, [breakpoint.id]);
    await adapter.event('breakpoint', ({ breakpoint: { id, verified } }) => id === breakpoint.id && verified);
    assert.deepEqual(
      [adapter.frame.source.path, adapter.frame.line],
      [sourceOf('jitted.c'), lineOf('jitted.c', 'square')],
    );
  });

  it('steps through it, and shows its frame and locals', async () => {
    await adapter.move('next');
    await adapter.move('stepIn');
    const stack = await adapter.stack();
    assert.deepEqual(
      stack.map(({ name }) => name),
      ['report', 'jitted_square', 'main'],
    );
    assert.equal((await adapter.locals(stack[1].id)).area.value, '36');
  });

  it('disassembles it, with its symbol and source lines', async () => {
    const [, { instructionPointerReference: memoryReference }] = await adapter.stack();
    const { instructions } = await adapter.request('disassemble', {
      memoryReference,
      instructionOffset: -1,
      instructionCount: 2,
      resolveSymbols: true,
    });
    const [call, next] = instructions;
    assert.equal(BigInt(next.address), BigInt(memoryReference));
    assert.match(call.instruction, /^call/);
    assert.match(call.symbol, /jitted_square/);
    assert.deepEqual([call.location.path, call.line], [sourceOf('jitted.c'), lineOf('jitted.c', 'report')]);
  });

  it('stops at a function breakpoint and at an instruction breakpoint in it', async () => {
    const [, { instructionPointerReference: instructionReference }] = await adapter.stack();
    await setLines();
    const set = async (request, ...breakpoints) => (await adapter.request(request, { breakpoints })).breakpoints;
    const [atInstruction] = await set('setInstructionBreakpoints', { instructionReference });
    const [atFunction] = await set('setFunctionBreakpoints', { name: 'jitted_square' });
    assert.deepEqual((await adapter.move('continue')).hitBreakpointIds, [atInstruction.id]);
    assert.deepEqual((await adapter.move('continue')).hitBreakpointIds, [atFunction.id]);
    assert.equal((await adapter.locals()).side.value, '7');
    await set('setInstructionBreakpoints');
    await set('setFunctionBreakpoints');
  });

  it('runs on after the code is withdrawn, with a breakpoint still in it', async () => {
    await setLines('report');
    await adapter.setBreakpoints(['gone']);
    do await adapter.move('continue');
    while (adapter.frame.name !== 'main');
    adapter.assertAt('gone');
    await adapter.request('continue', { threadId: adapter.stop.threadId });
    assert.equal((await adapter.event('exited')).exitCode, 0);
  });
});
