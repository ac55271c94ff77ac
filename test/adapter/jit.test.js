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
  let breakpoint;
  const setLines = async (...tags) => {
    const breakpoints = tags.map((tag) => ({ line: lineOf('jitted.c', tag) }));
    return (await adapter.request('setBreakpoints', { source: { path: sourceOf('jitted.c') }, breakpoints }))
      .breakpoints;
  };
  const changeTo = (verified) =>
    adapter.event('breakpoint', ({ breakpoint: each }) => each.id === breakpoint.id && each.verified === verified);

  before(async () => {
    adapter = new Adapter();
    await adapter.runTo('jit-host.c', [], { args: [compile('jitted.c', IMAGE_FLAGS)], stopOnEntry: true });
  });
  after(() => adapter.close());

  it('binds a line breakpoint when the code is registered', async () => {
    [breakpoint] = await setLines('square');
    assert.equal(breakpoint.verified, false);
    assert.deepEqual((await adapter.move('continue')).hitBreakpointIds, [breakpoint.id]);
    await changeTo(true);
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
});
