// Follows docs/tasks.md. The console lines, their output and the configurations are read from the page itself.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { makeFarHost } from '../support/far-host.js';
import { CLI, compile, scratchFolder, sourceOf } from '../support/programs.js';

const PAGE = readFileSync(new URL('../../docs/tasks.md', import.meta.url), 'utf8');

const example = (name) => `../../examples/${name}`;

/** Addresses have 12 digits, and giant words have 16. */
const withoutAddresses = (text) => text.replace(/0x[0-9a-f]{12}\b/g, 'ADDRESS');

function task(heading) {
  const text = PAGE.split(/^## /m).find((section) => section.startsWith(`${heading}\n`));
  const blocks = (language) =>
    Array.from(text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g')), ([, block]) =>
      block.replace(/^ +/gm, '').trim(),
    );
  return {
    transcripts: blocks('text'),
    config: blocks('json').map((block) => JSON.parse(block))[0],
    assertQuotes: (words) => assert.ok(text.includes(`\`${words}\``), `The page does not quote ${words}`),
  };
}

/** Types each `>` line, and expects the lines under it. A line of `…` stands for any number of lines. */
async function replay(adapter, transcript) {
  for (const exchange of transcript.split(/^> /m).slice(1)) {
    const [typed, ...shown] = withoutAddresses(exchange).trimEnd().split('\n');
    const lines = shown.map((line) => (line === '…' ? '(.*\n)*' : `${line.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}\n`));
    assert.match(`${withoutAddresses(await adapter.console(typed)).trimEnd()}\n`, new RegExp(`^${lines.join('')}$`));
  }
}

describe('the worked tasks', () => {
  const newAdapter = freshAdapters();

  /** Runs an example to the first line that has `code` in it. */
  async function stopOn(name, code, config = { program: compile(example(name)) }, options = {}) {
    const adapter = newAdapter(options);
    const source = readFileSync(sourceOf(example(name)), 'utf8');
    const line = source.split('\n').findIndex((each) => each.includes(code)) + 1;
    await adapter.start(example(name), { ...config, at: { line } });
    await adapter.stopped();
    assert.deepEqual([adapter.frame.source.path, adapter.frame.line], [sourceOf(example(name)), line]);
    return adapter;
  }

  it('read a packet', async () => {
    const [whole, samples] = task('Read a packet').transcripts;
    const adapter = await stopOn('packet.c', 'printf(');
    await replay(adapter, whole);
    await replay(adapter, samples);

    const place = `packet.c:${adapter.frame.line}`;
    assert.ok(PAGE.includes(`giantword show build/packet packet --at ${place}\n`));
    const args = [CLI, 'show', compile(example('packet.c')), 'packet', '--at', place];
    const shown = execFileSync(process.execPath, args, { encoding: 'utf8' });
    assert.equal(withoutAddresses(shown).trimEnd(), withoutAddresses(await adapter.console('xx packet')));
  });

  // The inspector's warning for this example is tested in test/browser/typed.test.js.
  it('find an overrun', async () => {
    const [intact, overrun] = task('Find an overrun').transcripts;
    const adapter = await stopOn('overrun.c', 'strcpy(');
    await replay(adapter, intact);
    await adapter.move('next');
    await replay(adapter, overrun);
  });

  it('find who holds a block', async () => {
    const { transcripts, assertQuotes } = task('Find who holds a block');
    const adapter = await stopOn('holder.c', 'free(', {
      program: compile(example('holder.c')),
      trackAllocations: true,
    });
    const holdersOf = async (memoryReference, count) =>
      (await adapter.request('giantword/referrers', { memoryReference, count })).referrers;

    const session = await adapter.extent('session');
    const holders = await holdersOf(session.memoryReference, session.length);
    const [local, timer] = ['local', 'block'].map((wanted) => holders.find(({ kind }) => kind === wanted));
    for (const words of [local.name, timer.name, `holder.c:${timer.allocated.line}`]) assertQuotes(words);
    const owners = await holdersOf(timer.block.address, timer.block.length);
    assert.ok(owners.some(({ kind, name }) => kind === 'global' && name === 'idle_timer'));

    await adapter.move('next');
    await replay(adapter, transcripts[0]);
  });

  it('debug a core file', async () => {
    const { transcripts, config, assertQuotes } = task('Debug a core file');
    const [program, core] = [compile(example('crash.cpp'), ['-g', '-std=c++17']), join(scratchFolder(), 'crash.core')];
    execFileSync('gdb', ['-batch', '-ex', 'run', '-ex', `gcore ${core}`, program], { stdio: 'ignore' });

    const adapter = newAdapter();
    await adapter.start(undefined, { ...config, program, core });
    const { threadId } = await adapter.stopped();
    assertQuotes((await adapter.request('exceptionInfo', { threadId })).description);
    adapter.frame = (await adapter.stack()).find(({ presentationHint }) => presentationHint !== 'subtle');
    assert.equal(adapter.frame.name, 'total');
    await replay(adapter, transcripts[0]);
  });

  it('debug over ssh', async () => {
    const { transcripts, config, assertQuotes } = task('Debug over ssh');
    const { files, ssh, env } = makeFarHost();
    const source = sourceOf(example('packet.c'));
    mkdirSync(join(files, 'src'));
    copyFileSync(source, join(files, 'src/packet.c'));
    const build = 'cd /mnt/src && cc -g packet.c -o packet';
    execFileSync('ssh', ['-i', ssh.keyfile, `${ssh.user}@${ssh.host}`, build], { env });

    const there = { ...config, ssh: { ...ssh, cwd: '/mnt/src' }, sourceFileMap: { '/mnt/src': dirname(source) } };
    const adapter = await stopOn('packet.c', 'printf(', there, { env });
    await replay(adapter, transcripts[0]);
    await adapter.request('continue', { threadId: adapter.stop.threadId });
    const [, printed] = await adapter.printed(/(printf sees.*)\n/);
    assertQuotes(printed);
  });
});
