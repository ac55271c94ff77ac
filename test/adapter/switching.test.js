import assert from 'node:assert/strict';
import { copyFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Adapter, freshAdapters } from '../support/adapter.js';
import { compile, lineOf, scratchFolder } from '../support/programs.js';
import { gcore, services } from '../support/service.js';

const warningsOf = (adapter) => adapter.output('console').match(/(?<=In the launch configuration, ).*/g) ?? [];

describe("another debugger's configuration", () => {
  const newAdapter = freshAdapters();
  const startService = services();
  const folder = scratchFolder();

  async function outputOf(config) {
    const adapter = newAdapter();
    await adapter.start('surroundings.c', config);
    await adapter.event('terminated');
    assert.deepEqual(warningsOf(adapter), []);
    return adapter.output();
  }

  async function stoppedBy(file, config, adapter = newAdapter()) {
    await adapter.start(file, config);
    await adapter.stopped();
    assert.deepEqual(warningsOf(adapter), []);
    return adapter;
  }

  it("launches as cppdbg's template says", async () => {
    const adapter = await stoppedBy('steps.c', {
      program: compile('steps.c'),
      args: [],
      stopAtEntry: true,
      cwd: folder,
      environment: [{ name: 'A', value: 'b c' }],
      externalConsole: false,
      MIMode: 'gdb',
      miDebuggerPath: 'gdb',
      miDebuggerArgs: `-iex "set listsize 7"`,
      sourceFileMap: { '/build': { editorPath: folder, useForBreakpoints: true } },
      debuginfod: { enabled: false },
      symbolLoadInfo: { loadAll: true, exceptionList: '' },
      setupCommands: [
        { description: 'Printers', text: '-enable-pretty-printing', ignoreFailures: true },
        { text: 'frobnicate', ignoreFailures: true },
        { text: '-gdb-set disassembly-flavor intel' },
      ],
      __sessionId: '1',
    });
    adapter.assertAt('first');
    const shown = await adapter.console('show listsize\nshow disassembly-flavor\nshow substitute-path');
    assert.match(shown, /7.*intel.*\/build/s);
    assert.match(await adapter.valueOf('(char *) getenv("A")'), /"b c"/);
  });

  it('takes < for a redirection only from cppdbg', async () => {
    writeFileSync(join(folder, 'in $(x).txt'), 'Ada\n');
    const config = { program: compile('surroundings.c'), cwd: folder };
    assert.match(await outputOf({ ...config, MIMode: 'gdb', args: ['read', '<', 'in $(x).txt'] }), /hello Ada/);
    assert.equal(await outputOf({ ...config, args: ['args', '<', 'a'] }), '<\0a\0');
  });

  it("launches by Native Debug's and cdt's keys", async () => {
    const program = compile('surroundings.c');
    const native = { target: `./${basename(program)}`, cwd: dirname(program), valuesFormatting: 'parseText' };
    assert.equal(await outputOf({ ...native, arguments: 'print "a b"', gdbpath: 'gdb' }), 'a b');
    assert.equal(await outputOf({ program, gdb: 'gdb', arguments: 'cwd' }), dirname(program));
    assert.match(
      await outputOf({ program, arguments: 'env', environment: { A: '1', HOME: null } }),
      /^(?!.*\0HOME=).*\bA=1\0/s,
    );
    const adapter = await stoppedBy('steps.c', {
      target: compile('steps.c'),
      stopAtEntry: 'twice',
      autorun: ['set $ran = 5'],
    });
    adapter.assertAt('twice');
    assert.equal(await adapter.valueOf('$ran'), '5');
  });

  it('attaches by an id in a string, or by a name', async () => {
    const program = join(folder, `one-${process.pid}`);
    copyFileSync(compile('service.c'), program);
    for (const keysFor of [
      (pid) => ({ processId: ` ${pid}`, stopAtConnect: true, MIMode: 'gdb' }),
      (pid) => ({ executable: compile('service.c'), target: String(pid), stopAtConnect: true, autorun: ['bt'] }),
      (pid) => ({ processId: pid, run: 'preserve' }),
    ]) {
      const { pid } = await startService();
      const adapter = await stoppedBy('service.c', { request: 'attach', ...keysFor(pid) });
      assert.match(await adapter.console('info inferiors'), new RegExp(`process ${pid}`));
    }
    const { pid } = await startService(program);
    const adapter = await stoppedBy('service.c', { request: 'attach', target: basename(program), stopAtConnect: true });
    assert.match(await adapter.console('info inferiors'), new RegExp(`process ${pid}`));
  });

  it('opens a core from a launch, and restarts', async () => {
    const config = { program: compile('service.c'), coreDumpPath: gcore(), args: [], environment: [], cwd: folder };
    const adapter = await stoppedBy('service.c', config);
    await adapter.request('restart', { arguments: config });
    await adapter.stopped();
    adapter.assertAt('crash');
  });

  const piped = () => `| gdbserver --once - ${compile('steps.c')}`;
  const setup = ['set sysroot /'];
  for (const [name, keysOf] of Object.entries({
    "cppdbg's address": () => ({ miDebuggerServerAddress: piped(), setupCommands: setup }),
    "cppdbg's own commands": () => ({
      customLaunchSetupCommands: [...setup, { text: `target remote ${piped()}` }],
      launchCompleteCommand: 'exec-continue',
    }),
    "Native Debug's address": () => ({ request: 'attach', remote: true, target: piped(), setupCommands: setup }),
    "cdt's default server": () => ({ target: { cwd: folder }, preConnectCommands: setup }),
  })) {
    it(`reaches a remote target by ${name}`, async () => {
      const adapter = await stoppedBy('steps.c', { program: compile('steps.c'), stopAtEntry: true, ...keysOf() });
      assert.equal(adapter.frame.line, lineOf('steps.c', 'first'));
      assert.match(await adapter.console('info connections'), /remote/);
    });
  }

  for (const [name, keysOf] of Object.entries({
    cppdbg: (program) => ({
      debugServerPath: 'gdbserver',
      debugServerArgs: `--once :2345 "${program}"`,
      serverStarted: 'Listening',
      miDebuggerServerAddress: '127.0.0.1:2345',
    }),
    cdt: (program) => ({ target: { host: '127.0.0.1', serverParameters: ['--once', ':0', program] } }),
  })) {
    it(`starts a server on a port as ${name} does`, async () => {
      const program = compile('steps.c');
      const adapter = newAdapter({ wrapper: Adapter.IN_OWN_NETWORK });
      await stoppedBy('steps.c', { program, at: 'call', sysroot: '/', ...keysOf(program) }, adapter);
      adapter.assertAt('call');
    });
  }

  it('gets one warning for each key that has no effect', async () => {
    const adapter = newAdapter();
    await adapter.runTo('steps.c', 'call', {
      svdPath: 'a.svd',
      showDisplayString: false,
      stopOnEnrty: true,
      flavour: 1,
    });
    await adapter.request('restart');
    await adapter.stopped();
    assert.deepEqual(warningsOf(adapter), [
      '"svdPath" is not supported, and is ignored.',
      '"stopOnEnrty" is unknown, and is ignored. Did you mean "stopOnEntry"?',
      '"flavour" is unknown, and is ignored.',
    ]);
  });

  it('is refused where the wrong thing would be debugged', async () => {
    const adapter = newAdapter();
    await adapter.initialize();
    for (const [request, keys, message] of [
      ['launch', { ssh: { port: 22 } }, /"ssh" needs a "host"/],
      ['launch', { pipeTransport: { pipeArgs: ['exec'] } }, /"pipeTransport.pipeProgram" must be/],
      ['launch', { pipeTransport: { pipeProgram: 'false' }, server: true }, /a server cannot be started/],
      ['launch', { deploySteps: [{ type: 'copy' }] }, /"deploySteps".*preLaunchTask/],
      ['launch', { MIMode: 'lldb' }, /"MIMode" is "lldb"/],
      ['launch', { launchCompleteCommand: 'None' }, /no command connects/],
      ['launch', { processId: '12' }, /need "request": "attach"/],
      ['launch', { environment: 'A=1' }, /"environment" must be an object, or an array/],
      ['attach', { target: 'nobody-here' }, /no process has that name/],
      ['attach', { processId: '12ab' }, /"pid" must be a process id, but it is "12ab"/],
    ]) {
      await assert.rejects(adapter.request(request, { program: compile('steps.c'), ...keys }), message);
    }
  });
});
