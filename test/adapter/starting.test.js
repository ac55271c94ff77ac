import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { compile, scratchFolder } from '../support/programs.js';

describe('starting and ending', () => {
  const newAdapter = freshAdapters();
  const started = [];
  afterEach(() => started.splice(0).forEach((child) => child.kill('SIGKILL')));

  /** Two folders that each have a different libplug.so: the program's, and the adapter's. */
  function pluginFolders() {
    return ['-O0', '-O2'].map((level) => {
      const folder = scratchFolder();
      copyFileSync(compile('plugin.c', ['-g', level, '-shared', '-fPIC']), join(folder, 'libplug.so'));
      return folder;
    });
  }

  async function runningHost(cwd) {
    const child = spawn(compile('plugin-host.c'), { cwd });
    started.push(child);
    await once(child.stdout, 'data');
    return child.pid;
  }

  it("counts a library's relative path from the program's folder, and a setup command's from the adapter's", async () => {
    const [cwd, own] = pluginFolders();
    writeFileSync(join(own, 'mine.gdb'), 'echo sourced\\n\n');
    const adapter = newAdapter({ cwd: own });
    const commands = ['source mine.gdb'];
    const program = compile('plugin-host.c');
    await adapter.start('plugin.c', { program, cwd, at: 'plug', setupCommands: commands, connectCommands: commands });
    await adapter.stopped();
    adapter.assertAt('plug');
    assert.equal((await adapter.extent('plugin_data + 8')).length, 32);
    assert.match(adapter.output('console'), /sourced.*sourced/s);
  });

  for (const connectCommands of [
    ['continue'],
    ['-exec-continue'],
    ['c', 'echo later\\n'],
    ['break exit', 'continue &'],
  ]) {
    it(`attaches with the connectCommands ${connectCommands}`, async () => {
      const [cwd, own] = pluginFolders();
      const adapter = newAdapter({ cwd: own });
      await adapter.attach('plugin.c', { pid: await runningHost(cwd), connectCommands, at: 'plug' });
      assert.equal((await adapter.stopped()).reason, 'breakpoint');
      adapter.assertAt('plug');
    });
  }

  it('stops nowhere with noDebug', async () => {
    const adapter = newAdapter();
    const config = { noDebug: true, stopOnEntry: true, setupCommands: ['break main'], at: 'assert', args: ['assert'] };
    await adapter.launch('faulty.cpp', config);
    assert.equal((await adapter.event('exited')).exitCode, 134);
    assert.deepEqual(adapter.events('stopped'), []);
  });

  it('has a thread right after configurationDone', async () => {
    const adapter = newAdapter();
    await adapter.launch('graceful.c');
    assert.equal((await adapter.request('threads')).threads.length, 1);
  });

  for (const [state, config] of Object.entries({
    runs: {},
    'is stopped': { at: 'ready' },
    'is under a server': { server: true },
  })) {
    it(`lets a program that ${state} clean up at terminate, with no further stop`, async () => {
      const adapter = newAdapter();
      await adapter.launch('graceful.c', { ...config, setupCommands: ['handle SIGWINCH stop'] });
      await (config.at ? adapter.stopped() : adapter.printed(/waiting/));
      await adapter.setBreakpoints(['handler', 'cleanup']);
      await adapter.request('terminate');
      assert.equal((await adapter.event('exited')).exitCode, 7);
      await adapter.event('terminated');
      assert.match(adapter.output(), /cleaned up/);
      assert.equal(adapter.events('stopped').length, config.at ? 1 : 0);
      assert.ok(adapter.events('breakpoint').every(({ reason }) => reason !== 'removed'));
    });
  }

  it('kills a program that ignores SIGTERM', async () => {
    const adapter = newAdapter();
    await adapter.launch('graceful.c', { args: ['ignore'] });
    await adapter.printed(/waiting/);
    await adapter.request('terminate');
    assert.equal((await adapter.event('exited')).exitCode, 137);
  });

  it('blames the program, not a cwd that was taken from it', () =>
    assert.rejects(
      newAdapter().start(undefined, { program: '/no/dir/app', gdb: 'gdb' }),
      /program \/no\/dir\/app does not exist/,
    ));

  it("warns that an envFile's $PATH is not expanded", async () => {
    const envFile = join(scratchFolder(), '.env');
    writeFileSync(envFile, 'GREETING=/opt/bin:$PATH\nMEANT=\'$PATH\'\nESCAPED="\\$PATH"\nPRICE=5$\n');
    const adapter = newAdapter();
    await adapter.runTo('far.c', 'ready', { envFile });
    await adapter.printed(/\[\/opt\/bin:\$PATH\]/);
    assert.deepEqual(adapter.output('console').match(/\w+(?= in the envFile.*not expanded)/g), ['GREETING']);
  });

  it('says at once what does work on a host that is not Linux', async () => {
    const preload = join(scratchFolder(), 'darwin.cjs');
    writeFileSync(preload, "Object.defineProperty(process, 'platform', { value: 'darwin' });");
    const env = { ...process.env, NODE_OPTIONS: `--require ${preload}` };
    await assert.rejects(newAdapter({ env }).launch('far.c'), /only on Linux.*pipeTransport.*target/);
    const adapter = newAdapter({ env });
    await adapter.runTo('far.c', 'ready', { pipeTransport: { osx: { pipeProgram: 'sh', pipeArgs: ['-c'] } } });
    adapter.assertAt('ready');
  });
});

describe('what other editors need', () => {
  const newAdapter = freshAdapters();
  let adapter;
  beforeEach(() => (adapter = newAdapter()).runTo('far.c', 'loop'));
  const complete = async (text) =>
    (await adapter.request('completions', { text, column: text.length + 1, frameId: adapter.frame.id })).targets;

  it('completes with no start, and locals first', async () => {
    const frame = (await complete('info fr')).find(({ label }) => label === 'frame');
    assert.deepEqual([frame.start, frame.length], [undefined, 2]);
    const targets = await complete('print c');
    assert.equal(targets.toSorted((a, b) => a.sortText.localeCompare(b.sortText))[0].label, 'count');
    assert.ok((await complete('info c')).every(({ label }) => label !== 'count'));
  });

  it('disassembles by name, and offers no data breakpoint on a function', async () => {
    const { instructions } = await adapter.request('disassemble', { memoryReference: 'main', instructionCount: 1 });
    assert.equal(BigInt(instructions[0].address), await adapter.number('&main'));
    const { dataId, description } = await adapter.request('dataBreakpointInfo', {
      name: 'main',
      frameId: adapter.frame.id,
    });
    assert.deepEqual([dataId, /is a function/.test(description)], [null, true]);
  });

  it('names ranges so that they sort as text', async () => {
    const names = (await adapter.children(await adapter.evaluate('*(int (*)[20000]) block'))).map(({ name }) => name);
    assert.deepEqual([names.length, names], [20, names.toSorted()]);
  });

  it('takes a command with no context, but never a lone name', async () => {
    const ask = (expression) => adapter.request('evaluate', { expression, frameId: adapter.frame.id });
    assert.match((await ask('xx table')).result, /300 bytes/);
    assert.match((await ask('info frame')).result, /Stack level 0/);
    assert.equal((await ask('count + 1')).result, '5');
    await assert.rejects(ask('n'), /No symbol "n"/);
  });
});
