import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { compile, lineOf, scratchFolder, sourceOf } from '../support/programs.js';

describe('launch', () => {
  const newAdapter = freshAdapters();

  async function runToEnd(config, options) {
    const adapter = newAdapter(options);
    await adapter.launch('surroundings.c', config);
    await adapter.event('terminated');
    return adapter;
  }

  it('passes an array of arguments exactly as written', async () => {
    const args = ['two words', '', "it's", '"q"', '$(echo no)', '*', '<', 'a\nb', 'back\\slash', 'é😀', ' edge ', '&'];
    const adapter = await runToEnd({ args: ['args', ...args] });
    assert.deepEqual(adapter.output().split('\0').slice(0, -1), args);
  });

  it('passes a string of arguments through the shell, in the working directory', async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'in.txt'), 'file\n');
    assert.equal((await runToEnd({ args: 'read < in.txt', cwd })).output(), 'tty=0 name? hello file\n');
  });

  it('takes a program and a working directory with awkward names', async () => {
    const cwd = join(scratchFolder(), `a "b" 'c' $d=é\\`);
    mkdirSync(cwd);
    copyFileSync(compile('surroundings.c'), join(cwd, 'my program'));
    assert.equal((await runToEnd({ program: 'my program', args: ['cwd'], cwd })).output(), cwd);
  });

  it('lays env over the inherited environment, and adds nothing of its own', async () => {
    const inherited = { PATH: process.env.PATH, KEPT: 'yes', DROPPED: 'no', CHANGED: 'old', SHELL: '/bin/bash' };
    const env = { CHANGED: " it's\n$HOME ", EMPTY: '', 'log.level': 'x y', PYTHONHOME: '/nowhere' };
    const adapter = await runToEnd({ args: ['env'], env: { ...env, DROPPED: null } }, { env: inherited });
    const entries = adapter.output().split('\0').slice(0, -1);
    const seen = Object.fromEntries(entries.map((entry) => /^(.*?)=(.*)$/s.exec(entry).slice(1)));
    assert.deepEqual(seen, { PATH: inherited.PATH, KEPT: 'yes', SHELL: '/bin/bash', PWD: process.cwd(), ...env });
  });

  for (const code of [0, 10, 255]) {
    it(`reports the exit code ${code}`, async () => {
      const adapter = await runToEnd({ args: ['exit', String(code)] });
      assert.deepEqual(adapter.events('exited'), [{ exitCode: code }]);
      assert.deepEqual(adapter.output('console').match(/.*exited.*/g), [`The program exited with code ${code}.`]);
    });
  }

  it('stops at a signal, then reports it as the end of the program', async () => {
    const adapter = newAdapter();
    await adapter.launch('surroundings.c', { args: ['raise', String(constants.signals.SIGSEGV)] });
    const { reason, text, threadId } = await adapter.stopped();
    assert.deepEqual([reason, text], ['exception', 'SIGSEGV, Segmentation fault']);
    await adapter.request('continue', { threadId });
    assert.equal((await adapter.event('exited')).exitCode, 128 + constants.signals.SIGSEGV);
    assert.match(adapter.output('console'), /ended by SIGSEGV/);
  });

  it('is answered before configurationDone, and runs nothing until then', async () => {
    const adapter = newAdapter();
    await adapter.initialize();
    await adapter.request('launch', { program: compile('steps.c') });
    assert.match(await adapter.console('info program'), /not being run/);
    await adapter.request('configurationDone');
    assert.equal((await adapter.event('exited')).exitCode, 0);
  });

  it('takes breakpoints and configurationDone before launch', async () => {
    const adapter = newAdapter();
    await adapter.initialize();
    await adapter.event('initialized');
    const source = { path: sourceOf('steps.c') };
    const line = lineOf('steps.c', 'call');
    const { breakpoints } = await adapter.request('setBreakpoints', { source, breakpoints: [{ line }] });
    assert.equal(breakpoints[0].verified, false);
    await adapter.request('configurationDone');
    await adapter.request('launch', { program: compile('steps.c') });
    assert.deepEqual((await adapter.event('breakpoint')).breakpoint, { id: breakpoints[0].id, verified: true, line });
    assert.deepEqual((await adapter.stopped()).hitBreakpointIds, [breakpoints[0].id]);
  });

  it('stops on entry in main, or at the first instruction', async () => {
    const [inMain, atStart, stripped] = [newAdapter(), newAdapter(), newAdapter()];
    await inMain.runTo('steps.c', [], { stopOnEntry: true });
    inMain.assertAt('first');
    await atStart.runTo('steps.c', [], { stopOnEntry: 'instruction' });
    assert.match(atStart.frame.name, /^_start/);
    await stripped.runTo('steps.c', [], { stopOnEntry: true, flags: ['-s'] });
    for (const { stop } of [inMain, atStart, stripped]) assert.equal(stop.reason, 'entry');
  });

  it('uses gdbPath, gdbArgs, and setup commands of both kinds', async () => {
    const gdbPath = join(scratchFolder(), 'my gdb');
    writeFileSync(gdbPath, '#!/bin/sh\nexec gdb -ex \'set $path = 1\' "$@"\n', { mode: 0o755 });
    const adapter = newAdapter();
    const setupCommands = ['set $cli = 100', '-gdb-set $mi = 1000'];
    await adapter.runTo('steps.c', 'call', { gdbPath, gdbArgs: ['-ex', 'set $args = 10'], setupCommands });
    assert.equal(await adapter.valueOf('$path + $args + $cli + $mi'), '1111');
  });

  it('runs a program with no debug information, and says how to build it', async () => {
    const adapter = await runToEnd({ args: ['exit', '3'], flags: [] });
    assert.match(adapter.output('console'), /surroundings has no debug information.* -g/);
    assert.deepEqual(adapter.events('exited'), [{ exitCode: 3 }]);
    assert.doesNotMatch((await runToEnd({})).output('console'), /no debug information/);
  });
});
