import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { CLI, compile, scratchFolder, sourceOf } from '../support/programs.js';
import { BLOCK, gcore, kernelCore } from '../support/service.js';

describe('a core file', () => {
  const newAdapter = freshAdapters();

  async function open(config) {
    const adapter = newAdapter();
    await adapter.attach('service.c', config);
    await adapter.stopped();
    return adapter;
  }

  for (const [writer, makeCore] of Object.entries({ gcore, 'the kernel': kernelCore })) {
    it(`from ${writer} opens on its signal, with threads, heap extents and the region map`, async () => {
      const adapter = await open({ core: makeCore() });
      assert.deepEqual([adapter.stop.reason, adapter.stop.text], ['exception', 'SIGSEGV, Segmentation fault']);
      adapter.assertAt('crash');
      assert.equal((await adapter.request('threads')).threads.length, 2);
      const extent = await adapter.extent('block');
      assert.deepEqual([extent.source, await adapter.bytesOf(extent)], ['heap', BLOCK]);

      const program = compile('service.c');
      const { regions } = await adapter.request('giantword/regions');
      const [, buildId] = /Build ID: (\w+)/.exec(execFileSync('readelf', ['-n', program], { encoding: 'utf8' }));
      assert.equal(regions.find(({ name }) => name === program).buildId, buildId);
      assert.doesNotMatch(adapter.output('console'), /cut off|not match|missing/);
      await adapter.request('disconnect');
    });
  }

  it('refuses to run, in words that name it', async () => {
    const adapter = await open({ core: gcore(), program: compile('service.c') });
    for (const command of ['continue', 'next', 'stepBack']) {
      await assert.rejects(adapter.request(command, { threadId: 1 }), /my core is a snapshot, so it cannot run/);
    }
    await assert.rejects(adapter.console('run'), /my core is a snapshot/);
    assert.equal(await adapter.valueOf('argc'), '2');
  });

  it('that is cut off says so, and opens what it has', async () => {
    const core = kernelCore();
    truncateSync(core, statSync(core).size >> 1);
    const adapter = await open({ core, program: compile('service.c') });
    assert.match(adapter.output('console'), /is cut off: it has \d+ bytes of \d+/);
    assert.equal(await adapter.valueOf('requests'), '0');

    const headless = gcore();
    truncateSync(headless, 5000);
    await assert.rejects(open({ core: headless }), /my core is cut off/);
  });

  it('names a wrong executable, a missing library and a file that is no core', async () => {
    const wrong = await open({ core: gcore(), program: compile('steps.c') });
    assert.match(wrong.output('console'), /steps does not match this core, which was made by .*service/);

    const library = join(scratchFolder(), 'libgone.so');
    execFileSync('gcc', ['-shared', '-fPIC', '-x', 'c', '/dev/null', '-o', library]);
    const core = kernelCore(compile('service.c', ['-g', '-Wl,--no-as-needed', library]));
    rmSync(library);
    const adapter = await open({ core });
    assert.match(adapter.output('console'), /libgone\.so is missing/);
    adapter.assertAt('crash');

    await assert.rejects(open({ core: sourceOf('service.c') }), /service\.c" is not a core dump/);
    await assert.rejects(open({ core: '/no/such/core' }), /core file \/no\/such\/core does not exist/);
  });

  it('is printed from by show --core', () => {
    const args = [CLI, 'show', compile('service.c'), 'block', '--core', gcore(), '--format', 'raw'];
    assert.deepEqual(spawnSync(process.execPath, args).stdout, BLOCK);
  });
});
