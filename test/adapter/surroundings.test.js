import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { compile, lineOf, scratchFolder, sourceOf } from '../support/programs.js';

const GDBINIT = `echo Welcome!\\n
define hook-stop
  echo [stopped]\\n
  x/2i $pc
  backtrace 1
end
set pagination on
set height 2
set width 20
set confirm on
set style enabled on
set prompt \\033[31m(mine) \\033[0m
set print pretty on
set print address off
set print elements 4
set verbose on
set logging file ~/log
set logging redirect on
set logging enabled on
set trace-commands on
set radix 16
`;

/** The real GDB, with another version in its banner. */
function gdbPosingAs(version) {
  const path = join(scratchFolder(), 'gdb');
  writeFileSync(path, `#!/bin/sh\ngdb "$@" | sed -u 's/^~"GNU gdb [^\\\\"]*/~"GNU gdb (GDB) ${version}/'\n`, {
    mode: 0o755,
  });
  return path;
}

describe("the user's surroundings", () => {
  const newAdapter = freshAdapters();

  it('change no answer by way of .gdbinit, which still holds in the console', async () => {
    const answersWith = async (gdbinit) => {
      const HOME = scratchFolder();
      writeFileSync(join(HOME, '.gdbinit'), gdbinit);
      const adapter = newAdapter({ env: { ...process.env, HOME, XDG_CONFIG_HOME: HOME } });
      await adapter.runTo('busy.c', [{ tag: 'store', condition: 'lap == 20 && job.id == 2' }]);
      await adapter.setBreakpoints([]);
      await adapter.console('set var scratch[0x1000] = 0x63');
      const { lap, job } = await adapter.locals();
      const page = await adapter.children(await adapter.evaluate('scratch'), { start: 4095, count: 2 });
      const { length, source } = await adapter.extent('job.block');
      const stack = (await adapter.stack()).map(({ name, line, instructionPointerReference: pc }) => [name, line, pc]);
      const rows = [lap, job, ...page, ...(await adapter.children(job))].map(({ name, value, type }) => [
        name,
        value.replace(/0x\w{8,}/g, ''),
        type,
      ]);
      return [
        { rows, length, source, stack, sum: await adapter.valueOf('10 + 10') },
        await adapter.console('output 255'),
      ];
    };
    const [plain] = await answersWith('');
    const [dressed, inConsole] = await answersWith(GDBINIT);
    assert.deepEqual(dressed, plain);
    assert.deepEqual(plain.rows[3], ['[4096]', '99', 'int']);
    assert.match(inConsole, /0x255$/);
  });

  for (const compiler of ['gcc', 'clang']) {
    for (const flags of ['-g -O2', '-g -static', '-g -fPIE -pie', '-g -fno-pie -no-pie', '-O1 -s']) {
      it(`include a program built by ${compiler} ${flags}`, async () => {
        const [adapter, program] = [newAdapter(), join(scratchFolder(), 'service')];
        execFileSync(compiler, [...flags.split(' '), '-pthread', sourceOf('service.c'), '-o', program]);
        await adapter.start('service.c', { program, args: ['crash'] });
        assert.equal((await adapter.stopped()).reason, 'exception');
        const locals = await adapter.locals();
        assert.ok((await adapter.extent('$sp')).length > 0);
        if (!flags.includes('-g')) return assert.deepEqual([locals, adapter.frame.source.origin], [{}, 'no source']);
        adapter.assertAt('crash');
        const extent = await adapter.extent(flags.includes('-O2') ? '&requests' : 'block');
        assert.deepEqual([extent.source, extent.length], flags.includes('-O2') ? ['symbol', 4] : ['heap', 296]);
      });
    }
  }

  it('never make a second command of a newline, a quote or $(…)', async () => {
    const [adapter, mark] = [newAdapter(), join(scratchFolder(), 'ran')];
    const texts = [
      `1\nshell touch ${mark}`,
      `1"\n-interpreter-exec console "shell touch ${mark}`,
      `$(touch ${mark})`,
      `1 -- shell touch ${mark}`,
      `'\r!touch ${mark}`,
    ];
    await adapter.runTo('steps.c', 'call', {
      args: texts,
      env: { A: texts[2] },
      sourceFileMap: { [texts[0]]: texts[1] },
    });
    const line = lineOf('steps.c', 'body');
    for (const text of texts) {
      await Promise.allSettled([
        ...['watch', 'hover', 'clipboard'].map((context) => adapter.evaluate(text, context)),
        adapter.extent(text),
        adapter.request('setExpression', { expression: 'total', value: text }),
        adapter.request('completions', { text, column: text.length + 1 }),
        adapter.request('setFunctionBreakpoints', { breakpoints: [{ name: text }] }),
        adapter.request('setDataBreakpoints', { breakpoints: [{ dataId: text }] }),
        adapter.request('setBreakpoints', { source: { path: text }, breakpoints: [{ line }] }),
        adapter.request('gotoTargets', { source: { path: text }, line }),
        adapter.setBreakpoints([
          { line, condition: text },
          { line, logMessage: `${text}{${text}}` },
        ]),
      ]);
    }
    assert.equal(await adapter.valueOf('argc'), '6');
    await adapter.request('continue', { threadId: 1 });
    await adapter.event('terminated');
    assert.equal(existsSync(mark), false);
  });

  it('may write an address in capitals or in groups', async () => {
    const adapter = newAdapter();
    await adapter.runTo('busy.c', 'ready');
    const digits = (await adapter.number('&answer')).toString(16);
    for (const text of [
      `0X${digits.toUpperCase()}`,
      ` 0x${digits.replace(/.{4}/g, '$& ')}`,
      `0x${digits.replace(/.{4}\B/g, '$&_')}`,
    ]) {
      assert.equal((await adapter.extent(text)).memoryReference, `0x${digits}`);
      assert.equal((await adapter.bytesOf({ memoryReference: text, length: 1 }))[0], 42);
    }
  });

  it('lay env over an env file', async () => {
    const [adapter, cwd] = [newAdapter(), scratchFolder()];
    writeFileSync(join(cwd, '.env'), '\ufeffexport ONE="a=b c" # note\r\nTWO=file\r\n', 'utf16le');
    await adapter.launch('surroundings.c', { args: ['env'], cwd, envFile: '.env', env: { TWO: 'key' } });
    await adapter.event('terminated');
    assert.deepEqual(
      adapter
        .output()
        .split('\0')
        .filter((entry) => /^(ONE|TWO)=/.test(entry))
        .sort(),
      ['ONE=a=b c', 'TWO=key'],
    );
  });

  it('may be an editor that counts from 0, and neither pages nor has a terminal', async () => {
    const adapter = newAdapter();
    const features = { linesStartAt1: false, columnsStartAt1: false, supportsVariablePaging: false };
    const line = lineOf('busy.c', 'ready') - 1;
    await adapter.runTo('busy.c', [{ line }], { features, console: 'integratedTerminal' });
    assert.deepEqual([adapter.frame.line, adapter.frame.column], [line, 0]);
    const ranges = await adapter.children(await adapter.evaluate('scratch'));
    assert.equal((await adapter.children(ranges.at(-1))).at(-1).name, '[4999]');
    assert.deepEqual(
      adapter.log.filter(({ type }) => type === 'request'),
      [],
    );
  });

  it('may have a GDB that is too old', async () => {
    const adapter = newAdapter();
    const gdbPath = join(scratchFolder(), 'gdb');
    writeFileSync(
      gdbPath,
      `#!/bin/sh\n[ "$1" = --version ] && echo 'GNU gdb (GDB) Red Hat Enterprise Linux 7.6.1-120.el7'\n`,
      { mode: 0o755 },
    );
    await assert.rejects(
      adapter.launch('steps.c', { gdbPath }),
      /version 7\.6\.1, and Giantword needs GDB \d+ or later/,
    );
  });

  for (const [version, warnings] of [
    ['10.1', 1],
    ['11.2', 1],
    ['12.1', 0],
  ]) {
    it(`may have GDB ${version}, which runs with ${warnings ? 'one warning' : 'no warning'}`, async () => {
      const adapter = newAdapter();
      await adapter.runTo('steps.c', 'call', { gdbPath: gdbPosingAs(version) });
      await adapter.move('restart');
      adapter.assertAt('call');
      const warning = `Warning: this is GDB ${version}, and Giantword is tested with GDB 12 and later.`;
      assert.equal(adapter.output('console').split(warning).length - 1, warnings);
    });
  }

  it('may have GDB 9, which answers but is refused', async () => {
    const launched = newAdapter().launch('steps.c', { gdbPath: gdbPosingAs('9.2') });
    await assert.rejects(launched, /version 9\.2, and Giantword needs GDB 10 or later/);
  });

  it('can be traced, for a bug report', async () => {
    const [adapter, trace] = [newAdapter(), join(scratchFolder(), 'trace.mi.log')];
    await adapter.start('steps.c', { program: compile('steps.c'), at: 'call', trace });
    await adapter.stopped();
    const order = [/dap > .*"initialize"/, /gdb < \d+-exec-run/, /gdb > \*stopped/, /dap < .*"stopped"/];
    assert.match(readFileSync(trace, 'utf8'), new RegExp(order.map(({ source }) => source).join('[^]*')));
  });
});
