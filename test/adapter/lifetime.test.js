import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';
import { allGone, descendantsOf } from '../support/processes.js';
import { compile } from '../support/programs.js';

describe('the end of a session', () => {
  const newAdapter = freshAdapters();

  async function spinning() {
    const adapter = newAdapter();
    await adapter.launch('steps.c', { args: ['spin'] });
    await adapter.printed(/spinning/);
    const processes = descendantsOf(adapter.process.pid);
    assert.ok(['gdb', 'steps'].every((name) => processes.some((each) => each.name === name)));
    return { adapter, processes };
  }

  for (const [way, leave] of Object.entries({
    disconnect: (adapter) => adapter.request('disconnect'),
    'closed input': (adapter) => adapter.process.stdin.end(),
    SIGTERM: (adapter) => adapter.process.kill('SIGTERM'),
    SIGKILL: (adapter) => adapter.process.kill('SIGKILL'),
  })) {
    it(`leaves no process after ${way}`, async () => {
      const { adapter, processes } = await spinning();
      await leave(adapter);
      await adapter.closed;
      await allGone(processes);
    });
  }

  it('terminate ends the program, and says so once', async () => {
    const { adapter, processes } = await spinning();
    await adapter.request('terminate');
    await allGone(processes);
    await adapter.request('disconnect');
    await adapter.closed;
    assert.deepEqual(adapter.events('exited'), [{ exitCode: 143 }]);
    assert.equal(adapter.events('terminated').length, 1);
  });

  it('says so when GDB dies', async () => {
    const { adapter, processes } = await spinning();
    process.kill(processes.find(({ name }) => name === 'gdb').pid, 'SIGKILL');
    await adapter.event('terminated');
    assert.match(adapter.output('important'), /GDB was ended by SIGKILL/);
    await allGone(processes);
  });

  it('disconnect ends a launch that is stuck', async () => {
    const adapter = newAdapter();
    await adapter.initialize();
    const setupCommands = ['shell echo stuck; sleep 1000'];
    const launch = assert.rejects(adapter.request('launch', { program: compile('steps.c'), setupCommands }), /cancel/);
    await adapter.printed(/stuck/, 'console');
    const processes = descendantsOf(adapter.process.pid);
    await Promise.all([adapter.request('disconnect'), launch, allGone(processes)]);
  });

  it('restart keeps the breakpoints, takes new arguments, and does not end the session', async () => {
    const adapter = newAdapter();
    await adapter.runTo('steps.c', 'call');
    const processes = descendantsOf(adapter.process.pid);
    await adapter.request('restart', { arguments: { program: compile('steps.c'), args: ['a', 'b'] } });
    await adapter.stopped();
    adapter.assertAt('call');
    await adapter.request('restart');
    await adapter.stopped();
    assert.equal(await adapter.valueOf('argc'), '3');
    assert.deepEqual([...adapter.events('terminated'), ...adapter.events('exited')], []);
    await allGone(processes);
  });
});
