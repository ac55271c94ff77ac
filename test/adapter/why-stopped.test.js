import assert from 'node:assert/strict';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { compile, lineOf, scratchFolder, sourceOf } from '../support/programs.js';

describe('a stop at a fault', () => {
  const newAdapter = freshAdapters();

  /** Checks that the frame which an editor goes to is on the tagged line, and returns the pop-up. */
  async function popUp(adapter, file, tag) {
    const { reason, threadId } = await adapter.stopped();
    assert.equal(reason, 'exception');
    const stack = await adapter.stack({ levels: 20 });
    adapter.frame = stack.find(({ source }) => source.presentationHint !== 'deemphasize');
    assert.deepEqual([adapter.frame.source.path, adapter.frame.line], [sourceOf(file), lineOf(file, tag)]);
    assert.ok(stack.slice(0, stack.indexOf(adapter.frame)).every((each) => each.presentationHint === 'subtle'));
    return adapter.request('exceptionInfo', { threadId });
  }

  async function fault(file, how, flags, config) {
    const adapter = newAdapter();
    await adapter.launch(file, { flags, args: [how], ...config });
    return { adapter, ...(await popUp(adapter, file, how)) };
  }

  for (const compiler of [[], ['clang++']]) {
    const name = compiler[0] ?? 'g++';
    const both = [...compiler, '-g', '-fsanitize=address,undefined'];

    it(`names AddressSanitizer's fault, and offers its address, with ${name}`, async () => {
      const { adapter, exceptionId, description } = await fault('faulty.cpp', 'overflow', both);
      const [address] = await adapter.printed(/^0x\w+/);
      assert.equal(exceptionId, 'heap-buffer-overflow');
      assert.match(description, new RegExp(`A write of 4 bytes at ${address}`));
      const row = (await adapter.locals())['(faulty address)'];
      assert.equal(row.memoryReference, address);
      assert.equal((await adapter.extent(row.evaluateName)).memoryReference, address);
      await adapter.request('continue', { threadId: adapter.stop.threadId });
      assert.equal((await adapter.event('exited')).exitCode, 1);
      assert.equal((await fault('faulty.cpp', 'stale', both)).exceptionId, 'heap-use-after-free');
      assert.equal((await fault('faulty.cpp', 'twice', both)).exceptionId, 'double-free');
    });

    it(`names undefined behaviour, and can go on from it, with ${name}`, async () => {
      const { adapter, exceptionId } = await fault('faulty.cpp', 'undefined', both);
      assert.equal(exceptionId, 'signed-integer-overflow');
      await adapter.request('continue', { threadId: adapter.stop.threadId });
      assert.equal((await adapter.event('exited')).exitCode, 0);
    });

    it(`names a data race and its address, with ${name}`, async () => {
      const { adapter, exceptionId, details } = await fault('faulty.cpp', 'race', [
        ...compiler,
        '-g',
        '-fsanitize=thread',
      ]);
      assert.deepEqual([exceptionId, details.evaluateName], ['data race', (await adapter.printed(/ (0x\w+)\n/))[1]]);
    });
  }

  it("turns LeakSanitizer off, unless the user's options turn it on", async () => {
    const exitCode = async (config) => {
      const adapter = newAdapter();
      await adapter.launch('faulty.cpp', { flags: ['-g', '-fsanitize=address,undefined'], args: ['none'], ...config });
      return (await adapter.event('exited')).exitCode;
    };
    assert.equal(await exitCode({}), 0);
    assert.equal(await exitCode({ env: { ASAN_OPTIONS: 'verbosity=0' } }), 0);
    assert.equal(await exitCode({ env: { ASAN_OPTIONS: 'detect_leaks=1' } }), 1);
  });

  it('runs on through a report where the filter says so', async () => {
    const adapter = newAdapter();
    await adapter.initialize();
    await adapter.request('setExceptionBreakpoints', { filters: ['check-nostop'] });
    const program = compile('faulty.cpp', ['-g', '-fsanitize=address,undefined']);
    await adapter.request('launch', { program, args: ['undefined'] });
    await adapter.request('configurationDone');
    assert.equal((await adapter.event('exited')).exitCode, 0);
  });

  for (const [how, message] of Object.entries({
    assert: /Assertion `n == 4' failed/,
    twice: /double free/,
    range: /^Uncaught std::out_of_range: vector/,
    abort: /^Aborted$/,
  })) {
    it(`gives the reason for an abort: ${how}`, async () =>
      assert.match((await fault('faulty.cpp', how)).description, message));
  }

  for (const flags of [['-g'], ['clang++', '-g', '-stdlib=libc++'], ['-g', '-static']]) {
    it(`gives an uncaught exception's type and message, with ${flags.join(' ')}`, async () => {
      for (const [how, message] of Object.entries({
        throw: 'std::runtime_error: disk is full',
        custom: 'Custom: my own words',
        number: 'int: 42',
        rethrow: 'std::logic_error: again',
      }))
        assert.equal((await fault('faulty.cpp', how, flags)).description, `Uncaught ${message}`);
    });
  }

  for (const [how, message] of Object.entries({ assert: /n == 4/, throw: /disk is full/ })) {
    it(`gives the reason in a core too: ${how}`, async () => {
      const core = join(scratchFolder(), 'core');
      await (await fault('faulty.cpp', how)).adapter.console(`gcore ${core}`);
      const reader = newAdapter();
      await reader.attach(undefined, { program: compile('faulty.cpp'), core });
      assert.match((await popUp(reader, 'faulty.cpp', how)).description, message);
    });
  }

  for (const [how, message] of Object.entries({
    bounds: /^Index '4' of dimension 1 of array 'a' above upper bound of 3$/,
    open: /Cannot open file '\/no\/such\/file'/,
    stop: /^ERROR STOP gave up$/,
  })) {
    it(`stops at a Fortran error that is not handled: ${how}`, async () =>
      assert.match((await fault('faulty.f90', how, ['-g', '-fcheck=all'])).description, message));
  }

  it('goes to the assert_eq! of a Rust test', async () => {
    const adapter = newAdapter();
    await adapter.initialize();
    await adapter.request('setExceptionBreakpoints', { filters: ['panic'] });
    await adapter.request('launch', { program: compile('faulty.rs', ['-g', '--test']) });
    await adapter.request('configurationDone');
    assert.match((await popUp(adapter, 'faulty.rs', 'assert')).description, /left.*2.*right.*3/s);
  });

  it('keeps the true file and line of a frame whose source is not here', async () => {
    const { adapter } = await fault('faulty.cpp', 'abort');
    const stack = await adapter.stack();
    const level = stack.findIndex(({ name }) => /abort/.test(name));
    const [, path, line] = / at (\S+):(\d+)/.exec(await adapter.console(`frame ${level}`));
    const { source } = stack[level];
    assert.deepEqual([source.name, stack[level].line], [path.replace(/.*\//, ''), Number(line)]);
    const { content } = await adapter.request('source', { source, sourceReference: source.sourceReference });
    assert.ok(content.split('\n')[line - 1].startsWith(stack[level].instructionPointerReference));
  });
});
