import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { freshAdapters } from '../support/adapter.js';
import { compile } from '../support/programs.js';

describe('Data breakpoints', () => {
  const newAdapter = freshAdapters();
  const stoppedAt = async (at, config) => {
    const adapter = newAdapter();
    await adapter.runTo('stops.c', at, config);
    await adapter.setBreakpoints(['last']);
    return adapter;
  };
  const info = (adapter, args) => adapter.request('dataBreakpointInfo', { frameId: adapter.frame.id, ...args });
  const set = async (adapter, ...breakpoints) =>
    (await adapter.request('setDataBreakpoints', { breakpoints })).breakpoints;
  const nextChange = async (adapter) => (await adapter.move('continue')).text;
  const locals = async (adapter) => (await adapter.request('scopes', { frameId: adapter.frame.id })).scopes[0];

  /** On this machine, by GDB alone. */
  let hardwareWorks;
  before(() => {
    const commands = ['break main', 'run', 'rwatch total', 'continue'].flatMap((command) => ['-ex', command]);
    const { stdout } = spawnSync('gdb', ['-nx', '-batch', ...commands, compile('stops.c')], { encoding: 'utf8' });
    hardwareWorks = stdout.includes('Value = 0');
  });

  it('are in place for a continue that is sent right behind them', async () => {
    const adapter = await stoppedAt('all');
    const [, stop] = await Promise.all([set(adapter, { dataId: 'total' }), adapter.move('continue')]);
    assert.equal(stop.reason, 'data breakpoint');
  });

  it('give the old and new value, under a condition and a hit count', async () => {
    const adapter = await stoppedAt('all');
    const { dataId, description, canPersist } = await info(adapter, { name: 'total' });
    assert.deepEqual([description, canPersist], ['total', true]);
    const [bad, watch] = await set(
      adapter,
      { dataId, condition: 'nothing' },
      { dataId, condition: 'total > 5', hitCondition: '% 3' },
    );
    assert.match(bad.message, /condition "nothing"/);
    const { reason, hitBreakpointIds, text } = await adapter.move('continue');
    assert.deepEqual(
      [reason, hitBreakpointIds, text],
      ['data breakpoint', [watch.id], 'a change of total from 10 to 15'],
    );
    assert.equal(await nextChange(adapter), 'a change of total from 28 to 36');
    await set(adapter);
    await adapter.move('continue');
    adapter.assertAt('last');
    assert.deepEqual(
      adapter.events('breakpoint').filter(({ reason }) => reason === 'new'),
      [],
    );
  });

  it('on a local end with its scope', async () => {
    const adapter = await stoppedAt('local');
    const { dataId, canPersist } = await info(adapter, { ...(await locals(adapter)), name: 'local' });
    const [{ id }] = await set(adapter, { dataId });
    assert.equal(canPersist, false);
    assert.equal(await nextChange(adapter), 'a change of local from 0 to 1');
    assert.match(await nextChange(adapter), /^the end of the scope of local/);
    assert.deepEqual(adapter.stop.hitBreakpointIds, [id]);
    assert.equal((await adapter.event('breakpoint', ({ reason }) => reason === 'removed')).breakpoint.id, id);
    assert.match((await set(adapter, { dataId }))[0].message, /local is not in scope/);
  });

  it('on a row behind a pointer outlive the pointer', async () => {
    const adapter = await stoppedAt('deposit');
    const { variablesReference } = (await adapter.locals()).account;
    const infos = await Promise.all(['balance', 'flags'].map((name) => info(adapter, { variablesReference, name })));
    await set(adapter, ...infos.map(({ dataId }) => ({ dataId })));
    for (const change of [/balance from 0 to 5$/, /balance from 5 to 10$/, /flags from 0 to 5$/])
      assert.match(await nextChange(adapter), change);
  });

  it('watch a range of bytes, and say which changed', async () => {
    const adapter = await stoppedAt('bytes');
    const address = `0x${(await adapter.number('&bytes')).toString(16)}`;
    await set(
      adapter,
      await info(adapter, { name: 'bytes + 2', asAddress: true, bytes: 298 }),
      await info(adapter, { name: address, asAddress: true, bytes: 2 }),
    );
    await adapter.console('set var bytes[250] = 1');
    assert.match(await nextChange(adapter), /^a change of 298 bytes at 0x\w+ from 01 to ab, at offset 248$/);
    assert.equal(await nextChange(adapter), `a change of 2 bytes at ${address} from 0x0000 to 0xcd00`);
    // This one comes together with a breakpoint.
    assert.equal(await nextChange(adapter), `a change of 2 bytes at ${address} from 00 to ef, at offset 0`);
    assert.equal(adapter.stop.hitBreakpointIds.length, 2);

    for (const [args, why] of [
      [{ name: 'nothing' }, /No symbol "nothing"/],
      [{ name: 'total++' }, /would change the program/],
      [{ name: address, asAddress: true, bytes: 0 }, /From 1 to 65536 bytes/],
    ]) {
      const { dataId, description } = await info(adapter, args);
      assert.equal(dataId, null);
      assert.match(description, why);
    }
  });

  for (const [where, config] of [
    ['a local program', {}],
    ['one under gdbserver', { gdbserver: true }],
  ]) {
    it(`fire or are refused in ${where}, from the console and its scripts too`, async () => {
      const adapter = await stoppedAt('all', config);
      const { dataId, accessTypes } = await info(adapter, { name: 'total' });
      const [read] = await set(adapter, { dataId, accessType: 'read' });
      if (hardwareWorks) {
        assert.deepEqual(accessTypes, ['write', 'read', 'readWrite']);
        assert.equal(await nextChange(adapter), 'a read of total: 0');
      } else {
        assert.deepEqual([accessTypes, read.verified], [['write'], false]);
        assert.match(read.message, /never fires them.*Only hardware can see a read/);
        for (const command of ['rwatch total', 'aw total', 'hbreak add'])
          await assert.rejects(adapter.console(command), /never fires/);
      }
      await set(adapter);
      await adapter.console('watch total');
      assert.equal(await nextChange(adapter), 'a change of total from 0 to 1');
      assert.equal(/single-stepping/.test(adapter.output('console')), !hardwareWorks);
    });
  }

  it('fire when a script made them (Python)', async () => {
    const adapter = await stoppedAt('all');
    await adapter.console('python gdb.Breakpoint("total", gdb.BP_WATCHPOINT)');
    assert.equal(await nextChange(adapter), 'a change of total from 0 to 1');
  });

  it('let the program exit from inside their scope', async () => {
    const adapter = await stoppedAt('last');
    await set(adapter, await info(adapter, { name: 'argc' }));
    await adapter.console('call (void) _exit(3)').catch(() => {});
    assert.equal((await adapter.event('exited')).exitCode, 3);
  });
});
