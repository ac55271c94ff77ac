import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { freshAdapters } from '../support/adapter.js';
import { CLI, compile } from '../support/programs.js';
import { BLOCK, services } from '../support/service.js';

describe('attaching to a process', () => {
  const newAdapter = freshAdapters();
  const startService = services();

  for (const [way, leave] of Object.entries({
    'a disconnect while stopped': (adapter) => adapter.request('disconnect'),
    'a disconnect while running': async (adapter) => {
      await adapter.request('continue', { threadId: adapter.stop.threadId });
      await adapter.request('disconnect');
    },
    'a killed adapter': (adapter) => adapter.process.kill('SIGKILL'),
  })) {
    it(`stops, reads a value whole, and leaves no breakpoint after ${way}`, async () => {
      const [service, adapter] = [await startService(), newAdapter()];
      await adapter.attach('service.c', { pid: String(service.pid), at: 'serve' });
      service.ask();
      assert.equal((await adapter.stopped()).reason, 'breakpoint');
      assert.deepEqual(await adapter.bytesOf(await adapter.extent('block')), BLOCK);
      await leave(adapter);
      await adapter.closed;
      assert.equal(await service.answer(), 'served 1 0');
      service.ask();
      assert.equal(await service.answer(), 'served 2 0');
      assert.deepEqual(adapter.events('exited'), []);
    });
  }

  for (const mode of ['nonStop', 'record']) {
    it(`stops first at a breakpoint with ${mode}, and leaves the process well`, async () => {
      const [service, adapter] = [await startService(), newAdapter()];
      await adapter.attach('service.c', { pid: service.pid, [mode]: true, at: 'serve' });
      service.ask();
      assert.equal((await adapter.stopped()).reason, 'breakpoint');
      await adapter.request('disconnect');
      assert.equal(await service.answer(), 'served 1 0');
    });
  }

  it('stops at an instruction that GDB cannot record, and says how to go on', async () => {
    const [service, adapter] = [await startService(compile('reader.c')), newAdapter()];
    await adapter.attach('reader.c', { pid: service.pid, record: true });
    service.ask();
    assert.match((await adapter.stopped()).text, /cannot record/);
    await adapter.console('record stop');
    await adapter.request('continue', { threadId: 1 });
    assert.equal(await service.answer(), 'read');
  });

  it('stays stopped if asked, and kills the process only if asked', async () => {
    const [service, adapter] = [await startService(), newAdapter()];
    await adapter.attach('service.c', { pid: service.pid, program: compile('service.c'), stopOnEntry: true });
    assert.equal((await adapter.stopped()).reason, 'entry');
    assert.equal((await adapter.request('threads')).threads.length, 2);
    await adapter.request('disconnect', { terminateDebuggee: true });
    assert.deepEqual(await service.exited, [null, 'SIGKILL']);
  });

  it('ends with no exit when the user detaches in the console', async () => {
    const [service, adapter] = [await startService(), newAdapter()];
    await adapter.attach('service.c', { pid: service.pid, stopOnEntry: true });
    await adapter.stopped();
    await adapter.console('detach');
    await adapter.event('terminated');
    assert.deepEqual(adapter.events('exited'), []);
  });

  it('says why it cannot attach, and what to do', async () => {
    const [service, first] = [await startService(), newAdapter()];
    await first.attach('service.c', { pid: service.pid });
    const attach = (config) => newAdapter().attach('service.c', config);
    await assert.rejects(
      attach({ pid: service.pid }),
      /already being traced by process \d+ \(gdb\)\. Detach that first/,
    );
    await assert.rejects(attach({ pid: 2 ** 22 + 1 }), /process 4194305: .*No such process/);
    await assert.rejects(attach({ pid: 'firefox' }), /"pid" must be a process id, but it is "firefox"/);
    await assert.rejects(attach({}), /an attach needs "pid", "core", "target" or "server"/);
  });

  it('prints a value with show --pid, from the frame that has it', async () => {
    const service = await startService();
    const args = [CLI, 'show', compile('service.c'), 'block', '--pid', String(service.pid), '--format', 'raw'];
    assert.deepEqual(spawnSync(process.execPath, args).stdout, BLOCK);
    service.ask();
    assert.equal(await service.answer(), 'served 1 0');
  });
});
