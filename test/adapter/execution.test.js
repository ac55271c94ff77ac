import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';
import { lineOf } from '../support/programs.js';

describe('running and stopping', () => {
  const newAdapter = freshAdapters();
  let adapter;
  beforeEach(() => (adapter = newAdapter()));

  it('tells VS Code only of resumptions that it did not ask for', async () => {
    await adapter.runTo('steps.c', 'call', { features: { clientID: 'vscode' } });
    await adapter.move('next');
    assert.equal(adapter.events('continued').length, 0);
    await adapter.console('next');
    await adapter.stopped();
    assert.equal(adapter.events('continued').length, 1);
  });

  it('steps in, out and over, answering each request before its stop', async () => {
    await adapter.runTo('steps.c', 'call');
    assert.equal(adapter.stop.reason, 'breakpoint');
    assert.equal((await adapter.move('stepIn')).reason, 'step');
    adapter.assertAt('twice');
    await adapter.move('stepOut');
    adapter.assertAt('call');
    await adapter.move('next');
    adapter.assertAt('loop');
    const names = adapter.log.map(({ event, command }) => event ?? command);
    assert.deepEqual(names.filter((name) => /^(next|continued|stopped)$/.test(name)).slice(-3), [
      'next',
      'continued',
      'stopped',
    ]);
  });

  it('runs to the end on a step out of main', async () => {
    await adapter.runTo('steps.c', 'last');
    await adapter.request('stepOut', { threadId: adapter.stop.threadId });
    assert.equal((await adapter.event('exited')).exitCode, 0);
  });

  it('stops only where a condition holds', async () => {
    await adapter.runTo('steps.c', { tag: 'body', condition: 'i == 7' });
    assert.equal(await adapter.valueOf('i'), '7');
  });

  it('moves a breakpoint to code, and fails bad ones alone', async () => {
    await adapter.runTo('steps.c', 'first');
    const [moved, badCondition, pastEnd] = await adapter.setBreakpoints([
      'comment',
      { tag: 'body', condition: 'nobody > 1' },
      { line: 9999 },
    ]);
    assert.deepEqual([moved.verified, moved.line], [true, lineOf('steps.c', 'call')]);
    assert.deepEqual([badCondition.verified, pastEnd.verified], [false, false]);
    assert.match(badCondition.message, /No symbol "nobody"/);
    assert.deepEqual((await adapter.move('continue')).hitBreakpointIds, [moved.id]);
    assert.equal((await adapter.setBreakpoints(['last', 'comment']))[1].id, moved.id);
  });

  it('sets and removes breakpoints while the program runs, with no stop of its own', async () => {
    await adapter.launch('steps.c', { args: ['spin'] });
    await adapter.printed(/spinning/);
    await adapter.setBreakpoints(['spin']);
    assert.equal((await adapter.stopped()).reason, 'breakpoint');
    const lap = (await adapter.number('spins')) / 1000n;

    await adapter.setBreakpoints([{ tag: 'spin', condition: `spins == ${(lap + 3n) * 1000n}` }]);
    await adapter.request('continue', { threadId: adapter.stop.threadId });
    await adapter.setBreakpoints([]);
    await adapter.printed(new RegExp(`(lap\\n){${lap + 4n}}`));
    assert.equal(adapter.events('stopped').length, 1);
  });

  it('pauses, and lists the threads whether running or stopped', async () => {
    await adapter.launch('steps.c', { args: ['spin'] });
    await adapter.printed(/spinning/);
    const { threads } = await adapter.request('threads');
    assert.equal(threads.length, 2);
    await assert.rejects(adapter.evaluate('spins'), /The program is running/);
    await adapter.request('pause', { threadId: threads[0].id });
    assert.equal((await adapter.stopped()).reason, 'pause');
    assert.deepEqual((await adapter.request('threads')).threads, threads);
    assert.ok((await adapter.stack({ threadId: threads[0].id })).some(({ name }) => name === 'spin'));
  });

  describe('after a breakpoint has overtaken a pause', () => {
    /** The hook keeps the stop from being reported, until the pause interrupts it. GDB 13 then never reports it. */
    beforeEach(async () => {
      await adapter.runTo('busy.c', 'ready');
      await adapter.setBreakpoints(['rest']);
      await adapter.console('define hook-stop\nshell --live echo held; exec sleep 600\nend');
      await adapter.request('continue', { threadId: 1 });
      await adapter.printed(/held/, 'console');
      await adapter.request('pause', { threadId: 1 });
      assert.match((await adapter.stopped()).reason, /^(pause|breakpoint)$/);
      await adapter.console('define hook-stop\nend');
      await adapter.setBreakpoints([]);
    });

    it('a function can be called', async () => {
      assert.equal(await adapter.console('twice(21)'), '42');
      assert.equal((await adapter.stack())[0].name, adapter.frame.name);
    });

    it('the program runs on, and can be paused again', async () => {
      await adapter.request('continue', { threadId: 1 });
      await adapter.printed(/lap 100/);
      await adapter.request('pause', { threadId: 1 });
      assert.equal((await adapter.stopped()).reason, 'pause');
    });
  });

  it('pages the stack, and evaluates in any frame of it', async () => {
    await adapter.runTo('steps.c', { tag: 'descend', condition: 'depth == 0' });
    const { threadId } = adapter.stop;
    const page = (startFrame) => adapter.request('stackTrace', { threadId, startFrame, levels: 20 });
    const [middle, last, beyond] = [await page(100), await page(290), await page(400)];
    assert.deepEqual([middle.stackFrames.length, middle.totalFrames], [20, undefined]);
    assert.equal(await adapter.valueOf('depth', 'watch', { frameId: middle.stackFrames[5].id }), '105');
    assert.deepEqual([last.stackFrames.at(-1).name, last.totalFrames], ['main', 302]);
    assert.deepEqual(beyond.stackFrames, []);
    assert.equal((await adapter.stack()).length, 302);
  });
});
