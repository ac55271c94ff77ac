import assert from 'node:assert/strict';
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { compile, scratchFolder, sourceOf } from '../support/programs.js';

const OTHER = sourceOf('owners-other.c');
const flags = ['-g', OTHER];

/** The variable that an address is in and then its members, each as its label and the bytes that are left of it. */
async function owners(adapter, source, expression, frameId) {
  const extent = await adapter.extent(expression, frameId);
  assert.deepEqual([extent.source, extent.exact], [source, true]);
  return [extent, ...extent.readings]
    .filter((each) => each.source === source && each.memoryReference === extent.memoryReference)
    .map(({ label, length }) => `${label}: ${length}`);
}

describe('an address inside a global or static', () => {
  let adapter;
  sharedStop('owners.c', 'main', (shared) => (adapter = shared), { flags });
  const newAdapter = freshAdapters();
  const symbols = (expression, of = adapter) => owners(of, 'symbol', expression);

  it('runs to the end of the variable, and not of a row or an element', async () => {
    assert.deepEqual(await symbols('&table[40]'), ['table: 240']);
    assert.deepEqual(await symbols('&grid[1][1]'), ['grid: 28']);
    assert.deepEqual(await symbols('scratch + 3'), ['scratch: 30']);
  });

  it('lists the members that hold it, outermost first', async () => {
    assert.deepEqual(await symbols('config.name + 2'), ['config: 34', 'config.name: 10']);
    assert.deepEqual(await symbols('&configs[2].net.ports[1]'), [
      'configs: 62',
      'configs[2].net: 10',
      'configs[2].net.ports: 8',
    ]);
    assert.deepEqual(await symbols('own_static.name + 1'), ['own_static: 35', 'own_static.name: 11']);
  });

  it('does not take a pointer to a struct for one to its first member', async () => {
    assert.deepEqual(await symbols('&configs[1]'), ['configs: 120']);
  });

  it('tells two statics of one name apart', async () => {
    assert.deepEqual(await symbols('twin[1].name + 0'), ['twin: 36', 'twin[1].name: 12']);
    assert.deepEqual(await symbols('other'), ['twin: 15', 'twin.middle: 13']);
  });

  it('gives nothing past its end to a symbol', async () => {
    assert.deepEqual(await symbols('greeting + 5'), ['greeting: 1']);
    assert.equal((await adapter.extent('literal')).source, 'string');
  });

  it('measures a function', async () => {
    const size = Number(await adapter.number('(char *)park - (char *)kept'));
    assert.deepEqual(await symbols('(void *)kept'), [`kept: ${size}`]);
  });

  it('needs no debug information, in the program or in a stripped library', async () => {
    const library = compile('owners.cpp', ['-shared', '-fPIC', '-s']);
    const bare = newAdapter();
    await bare.runTo('owners.c', [], { flags: [OTHER, '-Wl,--no-as-needed', library], stopOnEntry: true });
    assert.deepEqual(await symbols('(char *)&table + 4', bare), ['table: 396']);
    assert.deepEqual(await symbols("(char *)&'shapes::sides' + 4", bare), ['shapes::sides: 24']);
  });

  it('notices a library that was loaded after an earlier stop', async () => {
    const loading = newAdapter();
    await loading.runTo('owners-loading.c', ['before', 'after'], {
      args: [compile('owners.cpp', ['-shared', '-fPIC'])],
    });
    assert.deepEqual(await symbols('(void *)&sides_there', loading), ['sides_there: 8']);
    await loading.move('continue');
    assert.deepEqual(await symbols('sides_there', loading), ['shapes::sides: 28']);
  });

  it('does not believe a file that was rebuilt while the program ran', async () => {
    const program = join(scratchFolder(), 'program');
    copyFileSync(compile('owners.c', flags), program);
    const running = newAdapter();
    await running.runTo('owners.c', 'main', { flags, program });
    rmSync(program);
    copyFileSync(compile('owners.c', [...flags, '-fno-toplevel-reorder', '-Dkept=renamed']), program);
    assert.deepEqual(await symbols('&table[40]', running), ['table: 240']);
    assert.notEqual((await running.extent('(void *)kept')).source, 'symbol');
  });
});

describe('an address inside a variable of a frame', () => {
  let adapter;
  sharedStop('owners.c', 'leaf', (shared) => (adapter = shared), { flags });
  const newAdapter = freshAdapters();
  const variables = (expression, of = adapter) => owners(of, 'frame', expression);

  it("finds a caller's array, and a shadowed one", async () => {
    assert.deepEqual(await variables('outer + 50'), ['buffer in main(): 150']);
    assert.deepEqual(await variables('hidden'), ['shadowed in main(): 48']);
  });

  it('finds an array that is sized at run time (Python)', async () => {
    assert.deepEqual(await variables('sized + 2'), ['sized in main(): 20']);
  });

  it("finds a leaf function's local below the stack pointer, and an argument above its frame", async () => {
    assert.ok((await adapter.number('&below')) < (await adapter.number('$sp')));
    assert.deepEqual(await variables('below + 4'), ['below in leaf(): 20']);
    assert.deepEqual(await variables('&by_value.words[2]'), ['by_value in leaf(): 48', 'by_value.words in leaf(): 40']);
  });

  it("finds another thread's variable, and the main thread's from there", async () => {
    for (const index of [0, 17, 39])
      assert.deepEqual(await variables(`on_thread[${index}] + 2`), ['parked in park(): 70']);
    const { threads } = await adapter.request('threads');
    const [frame] = await adapter.stack({ threadId: threads.find(({ id }) => id !== adapter.stop.threadId).id });
    const outer = await adapter.number('outer');
    assert.deepEqual(await owners(adapter, 'frame', `${outer}`, frame.id), ['buffer in main(): 200']);
  });

  it('gives a return address to no variable', async () => {
    assert.equal((await adapter.extent('(long *)$fp + 1')).source, 'mapping');
  });

  it('finds a variable 5,000 frames up', async () => {
    const deep = newAdapter();
    await deep.runTo('owners.c', 'leaf', { flags, args: ['5000'] });
    assert.deepEqual(await variables('outer', deep), ['buffer in main(): 200']);
  });
});

describe('an address inside a C++ variable', () => {
  let adapter;
  sharedStop('owners.cpp', 'look', (shared) => (adapter = shared));
  const symbols = (expression) => owners(adapter, 'symbol', expression);

  it('names the statics of namespaces, classes and functions', async () => {
    assert.deepEqual(await symbols('shapes::sides + 1'), ['shapes::sides: 24']);
    assert.deepEqual(await symbols('shapes::Registry::names + 1'), ['shapes::Registry::names: 18']);
    assert.deepEqual(await symbols('cache'), ['cached(int)::cache: 12', 'cached(int)::cache.tag: 8']);
  });

  it('looks into base classes', async () => {
    assert.deepEqual(await symbols('derived.tag + 2'), ['derived: 42', 'derived.tag: 6']);
    assert.deepEqual(await symbols('(Base *)&derived'), ['derived: 48', 'the Base part of derived: 16']);
  });

  it('does not take a reference for the owner', async () => {
    assert.deepEqual(await owners(adapter, 'frame', '&alias[1]'), ['whole in main(): 41']);
  });
});
