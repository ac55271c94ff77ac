import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { copyFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { buildIdOf, debuginfodServers } from '../support/debuginfod.js';
import { allGone, descendantsOf } from '../support/processes.js';
import { compile, lineOf, scratchFolder, sourceOf } from '../support/programs.js';
import { gcore } from '../support/service.js';

const PROGRAMS = dirname(sourceOf('steps.c'));
const builtIn = (folder, file = 'steps.c', ...flags) =>
  compile(file, ['-g', `-fdebug-prefix-map=${PROGRAMS}=${folder}`, ...flags]);

/** A copy of `original` with its debug information moved to the path that `place` gives for the copy. */
function split(original, place, { link = false } = {}) {
  const program = join(scratchFolder(), 'stripped');
  const symbols = place(program);
  mkdirSync(dirname(symbols), { recursive: true });
  execFileSync('objcopy', ['--only-keep-debug', original, symbols]);
  execFileSync('objcopy', ['--strip-debug', ...(link ? [`--add-gnu-debuglink=${symbols}`] : []), original, program]);
  return { program, symbols };
}

describe('sourceFileMap', () => {
  const newAdapter = freshAdapters();

  it('binds breakpoints on local paths and shows local paths, by the longest rule', async () => {
    const adapter = newAdapter();
    const sourceFileMap = { '/ci': scratchFolder(), '/ci/my "build"/': PROGRAMS };
    await adapter.runTo('steps.c', 'twice', { program: builtIn('/ci/my "build"'), sourceFileMap });
    adapter.assertAt('twice');
    assert.deepEqual(adapter.frame.source, { name: 'steps.c', path: sourceOf('steps.c') });
  });

  it('maps a relative folder and the root, to a folder that starts from cwd', async () => {
    for (const [built, sourceFileMap] of [
      ['.', { '.': 'programs' }],
      ['/programs', { '/': '.' }],
    ]) {
      const adapter = newAdapter();
      await adapter.runTo('steps.c', 'twice', { program: builtIn(built), cwd: dirname(PROGRAMS), sourceFileMap });
      assert.equal(adapter.frame.source.path, sourceOf('steps.c'));
    }
  });

  it('is suggested for a file that is not here', async () => {
    const adapter = newAdapter();
    await adapter.runTo('steps.c', [], { program: builtIn('/programs'), stopOnEntry: true });
    const { source } = adapter.frame;
    assert.deepEqual([source.path, source.presentationHint], ['/programs/steps.c', 'deemphasize']);
    await assert.rejects(adapter.request('source', { source, sourceReference: 0 }), /steps\.c is not.*sourceFileMap/);
  });
});

describe('a separate debug file', () => {
  const newAdapter = freshAdapters();

  it('is found by build-id and by debuglink under debugFileDirectories', async () => {
    const [original, folder] = [compile('steps.c'), join(scratchFolder(), 'debug files')];
    const id = buildIdOf(original);
    for (const [place, link] of [
      [(program) => join(folder, dirname(program), 'steps.debug'), true],
      [() => join(folder, '.build-id', id.slice(0, 2), `${id.slice(2)}.debug`), false],
    ]) {
      const [adapter, { program }] = [newAdapter(), split(original, place, { link })];
      await adapter.runTo('steps.c', 'twice', { program, debugFileDirectories: [scratchFolder(), folder] });
      assert.equal(await adapter.valueOf('n'), '21');
      assert.match(await adapter.console('show debug-file-directory'), /debug files:(.*:)?\/usr\/lib\/debug/);
    }
  });

  it("is found by debuglink in the system's folder, for a library that loads before the first stop", async () => {
    const system = scratchFolder();
    mkdirSync(join(system, '.build-id'));
    const place = (library) => join(system, dirname(library), 'shelf.debug');
    const { program: library } = split(compile('shelf.c', ['-g', '-shared', '-fPIC']), place, { link: true });
    const script = 'mount --bind "$0" /usr/lib/debug && exec "$@"';
    const adapter = newAdapter({ wrapper: ['unshare', '-rm', 'sh', '-c', script, system] });
    await adapter.runTo('shelved.c', 'opened', { args: [library] });
    assert.match(await adapter.console('whatis shelf_count'), /int \(int\)/);
  });

  it('cannot be in a folder that GDB would take for two', async () => {
    await assert.rejects(newAdapter().launch('steps.c', { debugFileDirectories: ['/a:b'] }), /cannot search \/a:b/);
  });
});

describe('modules and loaded sources', () => {
  const newAdapter = freshAdapters();

  it('follow a library as it comes and goes', async () => {
    const [adapter, library] = [newAdapter(), compile('shelf.c', ['-g', '-shared', '-fPIC'])];
    const sourcePaths = async () => (await adapter.request('loadedSources')).sources.map(({ path }) => path);
    const moduleEvent = (wanted, path) =>
      adapter.event('module', ({ reason, module }) => reason === wanted && module.path === path);
    const sourceEvent = () => adapter.event('loadedSource', ({ source }) => source.path === sourceOf('shelf.c'));

    await adapter.runTo('shelved.c', ['open', 'opened', 'closed'], { args: [library] });
    const { module: executable } = await moduleEvent('new', compile('shelved.c'));
    assert.equal(adapter.frame.moduleId, executable.id);
    const atFirst = await sourcePaths();
    assert.ok(atFirst.includes(sourceOf('shelved.c')) && !atFirst.includes(sourceOf('shelf.c')));

    await adapter.move('continue');
    const { module } = await moduleEvent('new', library);
    assert.equal((await sourceEvent()).reason, 'new');
    await adapter.move('next');
    await adapter.move('stepIn');
    assert.deepEqual(
      (await adapter.stack()).map(({ moduleId }) => moduleId),
      [module.id, executable.id],
    );
    const { modules, totalModules } = await adapter.request('modules');
    assert.deepEqual([modules[0].id, modules.length], [executable.id, totalModules]);
    assert.deepEqual(modules.at(-1), { ...module, symbolStatus: 'Debug information loaded' });
    assert.deepEqual((await adapter.request('modules', { startModule: 1, moduleCount: 1 })).modules, [modules[1]]);

    await adapter.move('continue');
    assert.equal((await moduleEvent('removed', library)).module.id, module.id);
    assert.equal((await sourceEvent()).reason, 'removed');
    assert.equal((await adapter.request('modules')).totalModules, totalModules - 1);
  });
});

describe('debuginfod', () => {
  const startServer = debuginfodServers();
  const adapters = freshAdapters();
  const direct = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)));
  const newAdapter = (env) => adapters({ env: { ...direct, DEBUGINFOD_CACHE_PATH: scratchFolder(), ...env } });
  // Not every build of GDB can fetch. Where the one on PATH cannot, Debian's does the fetching in these tests.
  const canFetch = execFileSync('gdb', ['--configuration']).includes('--with-debuginfod');
  const gdbPath = canFetch ? 'gdb' : 'gdb-multiarch';
  let program, files;

  before(() => {
    const parts = split(builtIn('/programs'), () => join(scratchFolder(), 'symbols'));
    program = parts.program;
    files = {
      [`/buildid/${buildIdOf(program)}/debuginfo`]: readFileSync(parts.symbols),
      [`/buildid/${buildIdOf(program)}/source/programs/steps.c`]: readFileSync(sourceOf('steps.c')),
    };
  });

  async function enter(adapter, config) {
    await adapter.runTo('steps.c', [], { program, gdbPath, stopOnEntry: true, ...config });
    return adapter;
  }

  it('is off unless asked for, whatever the environment and .gdbinit say', async () => {
    const { url, asked } = await startServer(files);
    const gdbArgs = ['-iex', 'set debuginfod enabled on'];
    const adapter = await enter(newAdapter({ DEBUGINFOD_URLS: url }), { gdbArgs });
    assert.deepEqual([adapter.frame.source.path, asked], [undefined, []]);
  });

  it('is said to be missing from a GDB that was built without it, and from no other', async () => {
    const { url, asked } = await startServer(files);
    const adapter = await enter(newAdapter(), { gdbPath: 'gdb', debuginfod: [url] });
    const isSaid = adapter.output('console').includes(`built without debuginfod, so nothing is fetched from ${url}`);
    assert.deepEqual([isSaid, asked.length > 0], [!canFetch, canFetch]);
  });

  it('fetches symbols and sources with progress, and a fetched source takes breakpoints', async () => {
    const [empty, full] = [await startServer({}), await startServer(files)];
    const adapter = newAdapter({ DEBUGINFOD_URLS: `${empty.url} ${full.url}/` });
    await enter(adapter, { debuginfod: true, features: { supportsProgressReporting: true } });
    const { source } = adapter.frame;
    assert.deepEqual(readFileSync(source.path), readFileSync(sourceOf('steps.c')));

    const { progressId, title } = await adapter.event('progressStart');
    assert.equal(title, `Fetching symbols for build ${buildIdOf(program).slice(0, 8)}`);
    await adapter.event('progressUpdate', (body) => body.progressId === progressId && body.percentage === 100);
    await adapter.event('progressEnd', (body) => body.progressId === progressId);

    await adapter.request('setBreakpoints', { source, breakpoints: [{ line: lineOf('steps.c', 'twice') }] });
    await adapter.move('continue');
    assert.equal(await adapter.valueOf('n'), '21');
  });

  it('waits only once for a server that is silent or stalls, and leaves no "not found" in the cache', async () => {
    const silent = await startServer(() => {});
    const stalling = await startServer((response) => response.writeHead(200).write('\x7fELF'));
    const env = { DEBUGINFOD_TIMEOUT: '1', DEBUGINFOD_CACHE_PATH: scratchFolder() };
    const adapter = await enter(newAdapter(env), { debuginfod: [silent.url] });
    assert.match(adapter.output('console'), /server http:\S+ did not answer within 1 s/);
    await enter(newAdapter(env), { debuginfod: [stalling.url] });
    assert.deepEqual([silent.asked.length, stalling.asked.length], [1, 1]);

    const later = await enter(newAdapter({ ...env, DEBUGINFOD_TIMEOUT: '' }), {
      debuginfod: [(await startServer(files)).url],
    });
    later.assertAt('first');
    assert.match(later.output('console'), /Fetched the source file steps\.c/);
  });

  it('can be left while it waits for a server', async () => {
    const [adapter, requests] = [newAdapter({ DEBUGINFOD_TIMEOUT: '3600' }), new EventEmitter()];
    const { url } = await startServer(() => requests.emit('request'));
    const refused = assert.rejects(enter(adapter, { debuginfod: [url] }), /cancelled/);
    await once(requests, 'request');
    const processes = descendantsOf(adapter.process.pid);
    await adapter.request('disconnect');
    await Promise.all([refused, allGone(processes)]);
  });

  it('goes through a proxy', async () => {
    const server = await startServer({});
    const proxy = await startServer(Object.fromEntries(Object.entries(files).map(([k, v]) => [server.url + k, v])));
    const adapter = await enter(newAdapter({ http_proxy: proxy.url }), { debuginfod: [server.url] });
    adapter.assertAt('first');
    assert.deepEqual(server.asked, []);
  });

  it("fetches a core's executable and library", async () => {
    const library = join(scratchFolder(), 'libshelf.so');
    copyFileSync(compile('shelf.c', ['-g', '-shared', '-fPIC', '-Wl,-soname,libshelf.so']), library);
    const service = compile('service.c', ['-g', `-Wl,--no-as-needed,-rpath,${dirname(library)}`, library]);
    const served = [service, library].map((file) => [`/buildid/${buildIdOf(file)}/executable`, readFileSync(file)]);
    const [{ url }, core] = [await startServer(Object.fromEntries(served)), gcore(service)];
    for (const file of [service, library]) rmSync(file);
    const adapter = newAdapter();
    await adapter.attach('service.c', { core, gdbPath, debuginfod: [url] });
    await adapter.stopped();
    assert.match(await adapter.valueOf('shelf_count'), /<shelf_count>/);
    adapter.assertAt('crash');
    assert.doesNotMatch(adapter.output('console'), /is missing|is not here/);
  });

  it('names a server that is no URL, or that there is none', async () => {
    await assert.rejects(enter(newAdapter(), { debuginfod: ['symbols'] }), /"symbols" in "debuginfod" is not a URL/);
    const adapter = await enter(newAdapter({ DEBUGINFOD_URLS: '' }), { debuginfod: true });
    assert.match(adapter.output('console'), /DEBUGINFOD_URLS names no server/);
  });
});
