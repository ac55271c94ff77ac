import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';
import { lineOf, sourceOf } from '../support/programs.js';

describe('exceptions and signals', () => {
  const newAdapter = freshAdapters();

  async function setFilters(adapter, conditions) {
    const filterOptions = Object.entries(conditions).map(([filterId, condition]) => ({ filterId, condition }));
    return (await adapter.request('setExceptionBreakpoints', { filters: [], filterOptions })).breakpoints;
  }

  async function start(file, conditions) {
    const adapter = newAdapter();
    await adapter.launch(file, { stopOnEntry: true });
    await adapter.stopped();
    await setFilters(adapter, conditions);
    return adapter;
  }

  async function nextException(adapter) {
    const { reason, threadId } = await adapter.move('continue');
    assert.equal(reason, 'exception');
    const { exceptionId, description } = await adapter.request('exceptionInfo', { threadId });
    return [exceptionId, description];
  }

  it('gives the type and message of each C++ throw', async () => {
    const adapter = await start('throws.cpp', { throw: '' });
    assert.deepEqual(await nextException(adapter), ['std::runtime_error', 'disk "full"']);
    assert.ok((await adapter.stack()).some(({ line }) => line === lineOf('throws.cpp', 'first')));
    assert.match((await nextException(adapter)).join(), /^std::out_of_range,vector::_M_range_check/);
    assert.deepEqual(await nextException(adapter), ['Custom', 'our own words']);
    assert.deepEqual(await nextException(adapter), ['int', '42']);
  });

  it('resumes only once the filters and breakpoints that came with the request are in', async () => {
    const adapter = await start('throws.cpp', {});
    const continueWith = async (change) => {
      adapter.process.stdin.cork();
      const replies = Promise.all([change(), adapter.move('continue')]);
      adapter.process.stdin.uncork();
      const [[{ verified }], { reason }] = await replies;
      return [verified, reason];
    };
    assert.deepEqual(await continueWith(() => adapter.setBreakpoints(['first'])), [true, 'breakpoint']);
    assert.deepEqual(await continueWith(() => setFilters(adapter, { throw: '' })), [true, 'exception']);
    assert.ok((await adapter.stack()).some(({ line }) => line === lineOf('throws.cpp', 'first')));
  });

  it('stops where one type is caught, and still does after a restart', async () => {
    const adapter = await start('throws.cpp', { catch: 'range' });
    await adapter.request('restart');
    await adapter.stopped();
    assert.equal((await nextException(adapter))[0], 'std::out_of_range');
    assert.equal((await adapter.stack())[1].line, lineOf('throws.cpp', 'catch'));
    await adapter.request('continue', { threadId: 1 });
    assert.equal((await adapter.event('exited')).exitCode, 0);
  });

  it('gives the message of a Rust panic', async () => {
    const adapter = await start('panics.rs', { panic: '' });
    assert.deepEqual(await nextException(adapter), ['panic', 'plain words']);
    assert.deepEqual(await nextException(adapter), ['panic', 'only 1 of 3 in café']);
    assert.deepEqual(await nextException(adapter), ['panic', undefined]);
  });

  it('stops at and passes each signal as asked, and gives the address of a fault', async () => {
    const adapter = await start('signals.c', {
      'signal-nostop': '',
      'signal-stop': 'alrm',
      'signal-nopass': 'SIGALRM',
    });
    assert.deepEqual(await nextException(adapter), ['SIGALRM', 'Alarm clock']);
    assert.deepEqual(await nextException(adapter), ['SIGSEGV', 'Segmentation fault at address 0x18: not mapped']);
    assert.equal((await adapter.printed(/handled (\d+)/))[1], '1');
  });

  it('takes no signal that was let through for the reason of a later stop or exit', async () => {
    const adapter = await start('signals.c', { 'signal-nostop': 'usr1 segv' });
    await adapter.setBreakpoints(['crash']);
    assert.equal((await adapter.move('continue')).reason, 'breakpoint');
    await adapter.request('continue', { threadId: 1 });
    assert.equal((await adapter.event('exited')).exitCode, 128 + 11);
  });

  it('puts back the handling of a signal whose filter has gone, and fails a bad filter alone', async () => {
    const adapter = await start('signals.c', {});
    const before = await adapter.console('info signals');
    const results = await setFilters(adapter, {
      'signal-nostop': '',
      'signal-stop': 'SIGNOPE',
      throw: '[',
      panic: '',
      odd: '',
    });
    assert.deepEqual(
      results.map(({ verified }) => verified),
      [true, false, false, false, false],
    );
    assert.match(results[1].message, /no signal SIGNOPE/);
    assert.notEqual(await adapter.console('info signals'), before);
    await setFilters(adapter, {});
    assert.equal(await adapter.console('info signals'), before);
    await assert.rejects(adapter.request('exceptionInfo', { threadId: 1 }), /did not stop at an exception/);
  });

  it('jumps past a crash within its function, and to no other', async () => {
    const adapter = await start('signals.c', { 'signal-nostop': 'usr1' });
    await nextException(adapter);
    const targets = (tag) =>
      adapter.request('gotoTargets', { source: { path: sourceOf('signals.c') }, line: lineOf('signals.c', tag) });
    await assert.rejects(targets('elsewhere'), /is in elsewhere. A jump has to stay in main/);
    await adapter.request('goto', { threadId: 1, targetId: (await targets('return')).targets[0].id });
    assert.equal((await adapter.stopped()).reason, 'goto');
    adapter.assertAt('return');
    await adapter.request('continue', { threadId: 1 });
    assert.equal((await adapter.event('exited')).exitCode, 11);
  });
});
