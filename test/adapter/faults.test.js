import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { allGone, descendantsOf, blockedAfter } from '../support/processes.js';
import { compile, scratchFolder } from '../support/programs.js';
import { services } from '../support/service.js';

const gdbOf = (adapter) => descendantsOf(adapter.process.pid).find(({ name }) => name === 'gdb').pid;
const ENDLESS = 'shell --live echo looping\nwhile 1\nend';

describe('a fault', () => {
  const newAdapter = freshAdapters();
  const startService = services();

  it('that kills GDB fails the open requests, with its last words', async () => {
    const adapter = newAdapter();
    await adapter.runTo('busy.c', 'ready');
    const processes = descendantsOf(adapter.process.pid);
    const open = Promise.allSettled([adapter.console(`if 1\n${ENDLESS}\nend`), adapter.console('bt')]);
    await adapter.printed(/looping/, 'console');
    process.kill(gdbOf(adapter), 'SIGSEGV');
    assert.deepEqual(
      (await open).map(({ status }) => status),
      ['rejected', 'rejected'],
    );
    await adapter.event('terminated');
    assert.match(adapter.output('important'), /GDB was ended by SIGSEGV. Its last words: .*bug/s);
    await allGone(processes);
  });

  it("keeps GDB's crash report, though GDB answers a command after it (Python)", async () => {
    const adapter = newAdapter();
    await adapter.runTo('busy.c', 'ready');
    await adapter.console('python gdb.write("Fatal signal: Bus error\\n", gdb.STDLOG)');
    await adapter.console('bt');
    process.kill(gdbOf(adapter), 'SIGKILL');
    await adapter.event('terminated');
    assert.match(adapter.output('important'), /Its last words: Fatal signal: Bus error/);
  });

  it('that freezes GDB leaves cancel and Stop working', async () => {
    const adapter = newAdapter();
    await adapter.runTo('busy.c', 'ready');
    const processes = descendantsOf(adapter.process.pid);
    process.kill(gdbOf(adapter), 'SIGSTOP');
    const [cancelled, ...others] = [adapter.evaluate('answer'), adapter.setBreakpoints(['rest']), adapter.stack()];
    const settled = Promise.allSettled(others);
    await Promise.all([
      assert.rejects(cancelled, /cancelled/),
      adapter.request('cancel', { requestId: cancelled.seq }),
    ]);
    await Promise.all([adapter.request('disconnect'), settled, allGone(processes)]);
  });

  describe('that kills the adapter while GDB is busy', () => {
    async function killWhileBusy(adapter) {
      adapter.console(`if 1\n${ENDLESS}\nend`).catch(() => {});
      await adapter.printed(/looping/, 'console');
      const processes = descendantsOf(adapter.process.pid);
      adapter.process.kill('SIGKILL');
      await allGone(processes);
    }

    it('ends GDB, the server and the program, and leaves no file', async () => {
      const TMPDIR = scratchFolder();
      for (const config of [{}, { server: true }]) {
        const adapter = newAdapter({ env: { ...process.env, TMPDIR } });
        await adapter.runTo('busy.c', 'ready', config);
        await killWhileBusy(adapter);
      }
      assert.deepEqual(readdirSync(TMPDIR), []);
    });

    it('lets an attached process run on, past its breakpoint', async () => {
      const [adapter, service] = [newAdapter(), await startService()];
      await adapter.attach('service.c', { pid: service.pid, at: 'serve' });
      service.ask();
      await adapter.stopped();
      await killWhileBusy(adapter);
      service.ask();
      assert.deepEqual([await service.answer(), await service.answer()], ['served 1 0', 'served 2 0']);
    });
  });

  it('that floods the output holds the program back while the editor does not read, and pause answers', async () => {
    const adapter = newAdapter();
    await adapter.launch('busy.c', { args: ['flood'] });
    await adapter.printed(/0 \ufffd\ufffd café\n/);
    adapter.process.stdout.pause();
    const { pid } = descendantsOf(adapter.process.pid).find(({ name }) => name === 'busy');
    const written = await blockedAfter(pid);
    const paused = adapter.request('pause', { threadId: 1 });
    const unread = written - adapter.output().length;
    adapter.process.stdout.resume();
    await paused;
    assert.equal((await adapter.stopped()).reason, 'pause');
    assert.ok(unread < 4 * 2 ** 20, `${unread} bytes were taken in`);
  });

  it('in a command that prints for ever stops that command', async () => {
    const adapter = newAdapter();
    await adapter.runTo('busy.c', 'ready');
    const command = `while 1\nshell yes ${'x'.repeat(50_000)} | head -n 1000\nend`;
    await assert.rejects(adapter.console(command), /more than 128 MiB, and was stopped/);
    assert.equal(await adapter.valueOf('answer'), '42');
  });

  it('that keeps the program from resuming leaves it stopped, and says why', async () => {
    const adapter = newAdapter();
    await adapter.runTo('busy.c', 'ready');
    await adapter.console('break *8');
    assert.match((await adapter.move('continue')).description, /failure to resume/);
    assert.match(adapter.output('console'), /Cannot insert breakpoint/);
    assert.equal(await adapter.valueOf('answer'), '42');
  });

  it('in a message gets one error, and debugging goes on', async () => {
    const adapter = newAdapter();
    await adapter.runTo('busy.c', 'ready');
    const framed = (json) => `Content-Length: ${json.length}\r\n\r\n${json}`;
    const isError = ({ success, body }) => success === false || body?.category === 'important';
    for (const bytes of [
      ...['{"seq":900,"type":"request","command":"next",', 'null', '[]', '', '{"seq":901,"type":"request"}'].map(
        framed,
      ),
      'Hello\r\n\r\n',
      'Content-Length: 99999999999\r\n\r\n{}',
    ]) {
      const before = adapter.log.length;
      adapter.process.stdin.write(bytes);
      assert.equal(await adapter.valueOf('answer'), '42');
      assert.equal(adapter.log.slice(before).filter(isError).length, 1, bytes);
    }
    await assert.rejects(adapter.evaluate('1+'.repeat(2 ** 20)), /at most 1 MiB/);
    await assert.rejects(adapter.setBreakpoints(Array(20_000).fill({ line: 1 })), /at most 10,000/);
  });

  for (const [state, remount, reason] of [
    ['full', 'head -c 1M /dev/zero >"$0/filler" 2>&-', /no space left/],
    ['read-only', 'mount -o remount,ro "$0"', /read-only/],
  ]) {
    it(`that leaves the disk ${state} spoils no read, and no old export`, async () => {
      const TMPDIR = scratchFolder();
      const script = `mount -t tmpfs -o size=64k none "$0" && echo old >"$0/out"; ${remount}; exec "$@"`;
      const adapter = newAdapter({
        env: { ...process.env, TMPDIR },
        wrapper: ['unshare', '-rm', 'sh', '-c', script, TMPDIR],
      });
      await adapter.start('service.c', { program: compile('service.c'), args: ['crash'], trace: join(TMPDIR, 'log') });
      await adapter.stopped();
      const range = { memoryReference: (await adapter.extent('block')).memoryReference, offset: 0, count: 100_000 };
      assert.equal(Buffer.from((await adapter.request('readMemory', range)).data, 'base64').length, range.count);
      await assert.rejects(
        adapter.request('giantword/export', { ...range, format: 'raw', path: join(TMPDIR, 'out') }),
        reason,
      );
      const seen = `/proc/${adapter.process.pid}/root${TMPDIR}`;
      assert.equal(readFileSync(join(seen, 'out'), 'utf8'), 'old\n');
      assert.deepEqual(
        readdirSync(seen).filter((name) => name.includes('giantword')),
        [],
      );
    });
  }
});
