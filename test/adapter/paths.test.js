import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { freshAdapters } from '../support/adapter.js';
import { scratchFolder } from '../support/programs.js';

const SOURCES = {
  'src/main.c': 'int one(void), two(void);\nint main(void) {\n  return one() + two();\n}\n',
  'src/a/util.c': 'int one(void) {\n  return 1;\n}\n',
  'src/b/util.c': 'int two(void) {\n  return 2;\n}\n',
};

/** Builds `build/app` from `../src`, as an out-of-tree build does. */
function project(root, flags = [], through = root) {
  for (const [name, text] of Object.entries(SOURCES)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const cwd = join(through, 'build');
  mkdirSync(cwd);
  const sources = Object.keys(SOURCES).map((name) => `../${name}`);
  execFileSync('gcc', ['-g', ...flags, ...sources, '-o', 'app'], { cwd, env: { ...process.env, PWD: cwd } });
  return root;
}

describe('paths as people have them', () => {
  const newAdapter = freshAdapters();

  /** The second of the two util.c has the breakpoint, and the editor is to be sent to the files under `root`. */
  async function stopsInProject(root, config, { features, ...options } = {}) {
    const adapter = newAdapter(options);
    const spell = (name) => (features ? pathToFileURL(join(root, name)).href : join(root, name));
    await adapter.initialize(features);
    await adapter.request('launch', config);
    const { breakpoints } = await adapter.request('setBreakpoints', {
      source: { path: spell('src/b/util.c') },
      breakpoints: [{ line: 2 }],
    });
    assert.equal(breakpoints[0].verified, true);
    await adapter.request('configurationDone');
    await adapter.stopped();
    const places = (await adapter.stack()).map(({ name, source }) => [name, source.path]);
    assert.deepEqual(places, [
      ['two', spell('src/b/util.c')],
      ['main', spell('src/main.c')],
    ]);
    return adapter;
  }

  for (const name of [
    'a b',
    'it\'s "x"',
    '[a](b){c},d',
    'проект-漢字-😀',
    '$(touch${IFS}ran)',
    '`>ran`',
    'a|b*\\c',
    'a:1\nb',
  ]) {
    it(`stop in a folder called ${JSON.stringify(name)}`, async () => {
      const parent = scratchFolder();
      const root = project(join(parent, name));
      await stopsInProject(root, { program: join(root, 'build/app'), cwd: root }, { cwd: parent });
      assert.deepEqual([readdirSync(parent), existsSync(join(root, 'ran'))], [[name], false]);
    });
  }

  it('stop in the file that is open, on either side of a link', async () => {
    const [real, link] = [scratchFolder(), join(scratchFolder(), 'link')];
    symlinkSync(real, link);
    project(real, [], link);
    await stopsInProject(real, { program: join(real, 'build/app') });
    const adapter = await stopsInProject(link, { program: join(real, 'build/app') });
    await adapter.console('break one');
    assert.equal(
      (await adapter.event('breakpoint', ({ reason }) => reason === 'new')).breakpoint.source.path,
      join(link, 'src/a/util.c'),
    );
  });

  it('resolve when the build recorded no absolute path', async () => {
    const root = scratchFolder();
    project(root, [`-fdebug-prefix-map=${root}/build=.`]);
    await stopsInProject(root, { program: join(root, 'build/app') });
  });

  it('may be relative, start with ~, or be URIs', async () => {
    const root = project(join(scratchFolder(), 'my home'));
    const env = { ...process.env, HOME: root };
    await stopsInProject(root, { program: 'build/app' }, { cwd: root });
    await stopsInProject(root, { program: './app', cwd: '~/build' }, { env });
    await stopsInProject(root, { program: '~/build/app' }, { env });
    await stopsInProject(
      root,
      { program: pathToFileURL(join(root, 'build/app')).href },
      { features: { pathFormat: 'uri' } },
    );
  });

  it('get one note for a source that is newer than its binary', async () => {
    const root = project(scratchFolder());
    const later = Date.now() / 1000 + 60;
    utimesSync(join(root, 'src/b/util.c'), later, later);
    const adapter = await stopsInProject(root, { program: join(root, 'build/app') });
    for (const motion of ['next', 'stepOut']) await adapter.move(motion);
    assert.deepEqual(adapter.output('console').match(/\S+ is newer than \w+/g), ['util.c is newer than app']);
  });
});
