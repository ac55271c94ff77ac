import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { assertAgreesWithProgram, assertLocals, contentsOf, stopInCaller } from '../support/library.js';
import { sourceOf } from '../support/programs.js';
import { page, pairs, rowAt } from '../support/rows.js';

const LIBCXX = ['clang++', '-stdlib=libc++'];
const BUILDS = [
  ['-g'],
  ['-g', '-O2'],
  ['-g', '-D_GLIBCXX_DEBUG'],
  ['-g', '-D_GLIBCXX_USE_CXX11_ABI=0'],
  ['clang++', '-g'],
  [...LIBCXX, '-g'],
  [...LIBCXX, '-g', '-O2'],
];
const DISC = 'Disc {<Tagged> = {tag = 77}, <Shape> = {id = 1}, radius = 2.5}';

for (const flags of BUILDS) {
  describe(`C++ library types, built with ${flags.join(' ')} (Python)`, () => {
    const stopped = stopInCaller('library.cpp', { flags, args: ['one', 'two'] });

    it('shows strings and containers', () =>
      assertLocals(stopped(), {
        word: '"blue"',
        text: `"${'x'.repeat(40)}"`,
        nothing: '""',
        wide: '"wide"',
        view: '"a view"',
        names: '[2] {"ann", "bob"}',
        v: '[3] {10, 20, 30}',
        flags: '[3] {true, false, true}',
        items: '[2] {{name = "nut", qty = 4}, {name = "bolt", qty = 9}}',
        pairs: '[2] {1, 2}',
        part: '[2] {20, 30}',
        queue: /^\[3000\] \{2999, 2998, /,
        chain: '[2] {4, 5}',
        forward: '[2] {6, 7}',
        ages: '[2] {["ann"] = 31, ["bob"] = 42}',
        letters: "[2] {97 'a', 98 'b'}",
        lists: '[1] {["odd"] = [2] {1, 3}}',
        only: '[1] {8}',
      }));

    it('shows what a wrapper holds', () =>
      assertLocals(stopped(), {
        owned: `P ${DISC}`,
        shared: `P ${DISC} (use count 2)`,
        expired: 'expired',
        some: '5',
        none: 'nullopt',
        maybe: '[2] {8, 9}',
        either: '"right"',
        triple: '{1, "a", 2.5}',
        plain: 'twice(int)',
        closure: /^main.*(lambda|\$_0)/,
        unset: 'empty',
        pause: '1500ms',
        when: '1970-01-02 00:01:01 UTC',
        path: '"/tmp/a.txt"',
        counter: '7',
        done: 'true',
        it: '{first = "bob", second = 42}',
        at: '20',
        link: '4',
        slot: '2997',
        bucket: '8',
        last: 'end',
      }));

    it('evaluates operators and methods as the program does', () =>
      assertAgreesWithProgram(stopped(), /&disc is \d+\s/));

    it('pages, copies and measures contents', async () => {
      const adapter = stopped();
      assert.deepEqual(await page(adapter, await adapter.evaluate('tens'), 99, 1), [['[99]', '990']]);
      assert.deepEqual(await page(adapter, await adapter.evaluate('queue'), 2999, 1), [['[2999]', '0']]);
      assert.equal(await adapter.valueOf('lists', 'clipboard'), '{["odd"] = {1, 3}}');
      assert.equal(await adapter.valueOf('triple', 'clipboard'), '{1, "a", 2.5}');
      for (const [name, text] of Object.entries({
        word: 'blue',
        'words[1]': 'two',
        either: 'right',
        path: '/tmp/a.txt',
      }))
        assert.equal(String(await contentsOf(adapter, name)), text);
      assert.deepEqual(await contentsOf(adapter, 'maybe'), Buffer.from(Int32Array.of(8, 9).buffer));
    });

    it('finds the whole object behind a pointer to its base', async () => {
      const adapter = stopped();
      const [, size, address] = await adapter.printed(/sizeof\(Disc\) is (\d+)\s.*&disc is (\d+)\s/s);
      const { memoryReference, length, exact } = await adapter.extent('shapes[0]');
      assert.deepEqual([BigInt(memoryReference), length, exact], [BigInt(address), Number(size), true]);
      const extent = await adapter.extent('shared');
      const { labels } = await adapter.request('giantword/labels', {
        ...extent,
        expression: 'shared',
        frameId: adapter.frame.id,
        offset: 0,
        count: extent.length,
      });
      assert.ok(labels.some(({ name }) => name === 'radius'));
      assert.equal((await rowAt(adapter, 'shapes', '[0]', 'radius')).value, '2.5');
    });
  });
}

describe('expressions over C++ library types', () => {
  const stopped = stopInCaller('library.cpp', { args: ['one', 'two'] });

  it('says what is missing, first, and inserts nothing', async () => {
    const adapter = stopped();
    for (const [expression, reason] of [
      ['tens[100]', 'There is no key 100.'],
      ['ages["zoe"] + 1', 'There is no key "zoe".'],
      ['v[3]', 'Index 3 is out of range: it runs from 0 to 2.'],
      ['v[-1]', 'Index -1 is out of range: it runs from 0 to 2.'],
      ['nothing.back()', 'It is empty, so it has no back.'],
      ['*none', 'There is no value: it is nullopt.'],
      ['null->qty', 'The pointer is null.'],
      ['v[0] / 0', 'Division by zero'],
    ]) {
      await assert.rejects(adapter.evaluate(expression), { message: `${reason} (evaluating ${expression})` });
    }
    await assert.rejects(adapter.evaluate('*(slot + 500)', 'hover'));
    assert.deepEqual([await adapter.valueOf('tens.size()'), await adapter.valueOf('ages.size()')], ['100', '2']);
  });

  it('works in the console and in xx, and leaves print to GDB', async () => {
    const adapter = stopped();
    assert.equal(await adapter.console('tens[6] + v.size()'), '63');
    assert.match(await adapter.console('xx/s items[1].name'), /"bolt"/);
    await assert.rejects(adapter.console('print *at + *link + *slot + word.none()'));
  });

  it('opens an iterator to its element, and argv to every argument', async () => {
    const adapter = stopped();
    assert.deepEqual(
      pairs(await adapter.children(await adapter.evaluate('it'))).map(([name]) => name),
      ['first', 'second', '[raw]'],
    );
    const rows = await adapter.children((await adapter.locals()).argv);
    assert.deepEqual(
      rows.slice(1).map(({ value }) => /".*"/.exec(value)[0]),
      ['"one"', '"two"'],
    );
    assert.equal((await adapter.extent('argv')).length, 24);
  });
});

describe("a user's xmethod on a library type (Python)", () => {
  const stopped = stopInCaller('library.cpp', { setupCommands: [`source ${sourceOf('xmethods.py')}`] });

  it('wins over our own operator, for its type alone', async () => {
    assert.deepEqual([await stopped().valueOf('tens[6]'), await stopped().valueOf('ages["ann"]')], ['-6', '31']);
  });
});

describe('a std::string that Clang only declares', () => {
  let adapter;
  sharedStop('declared.cpp', 'ready', (shared) => (adapter = shared), { flags: ['clang++', '-g', '-std=c++14'] });

  it('shows its text, wherever it lies', async () => {
    assert.ok((await adapter.console('ptype word')).includes('incomplete type'));
    await assertLocals(adapter, { word: '"blue"', words: '[2] {"one", "two"}', ann: '{name = "ann", age = 31}' });
    assert.equal(await adapter.valueOf('names[1]'), `"${'b'.repeat(30)}"`);
    assert.equal(await adapter.valueOf('ages["bob"]'), '42');
    assert.equal(String(await contentsOf(adapter, 'words[1]')), 'two');
  });
});

describe("Set Value with a row's own text", () => {
  const newAdapter = freshAdapters();

  for (const flags of [['-g'], [...LIBCXX, '-g']]) {
    it(`stores what was edited, built with ${flags.join(' ')}`, async () => {
      const adapter = newAdapter();
      await adapter.runTo('library.cpp', 'ready', { flags });
      [, adapter.frame] = await adapter.stack({ levels: 2 });
      const set = async (expression, value) =>
        (await adapter.request('setExpression', { expression, value, frameId: adapter.frame.id })).value;
      for (const [expression, text] of [
        ['word', '"green"'],
        ['text', '"short, with a comma"'],
        ['wide', '"é"'],
        ['v', '[3] {10, 21, 30}'],
        ['items[0]', '{name = "a, {b}", qty = 5}'],
        ['ages', '[2] {["ann"] = 32, ["bob"] = 42}'],
        ['tens[6]', '-1'],
        ['some', '6'],
        ['flags[1]', 'true'],
      ]) {
        assert.equal(await set(expression, text), text);
      }
      assert.equal(await adapter.valueOf('flags'), '[3] {true, true, true}');
      await assert.rejects(set('word', `"${'x'.repeat(30)}"`), /^Error: There is room for (15|22) characters, not 30/);
      await assert.rejects(set('v', '{1, 2, 3, 4}'), /^Error: It has only 3 elements/);
      await assert.rejects(set('v', '{1, nonsense, 3}'), /^Error: No symbol "nonsense"/);
      assert.equal(await adapter.valueOf('v'), '[3] {10, 21, 30}');
      await adapter.request('continue', { threadId: 1 });
      await adapter.printed(/word is green\s+\(bool\)flags\[1\] is true/);
    });
  }

  it('stores a buffer, a struct and a pointer', async () => {
    const adapter = newAdapter();
    await adapter.runTo('../../bench/programs/everyday.cpp', 'mixed', { args: ['mixed', '1'] });
    const [{ variablesReference }] = (await adapter.request('scopes', { frameId: adapter.frame.id })).scopes;
    const set = async (name, value) =>
      (await adapter.request('setVariable', { variablesReference, name, value })).value;
    assert.equal(await set('name', '[16] "hi"'), '[16] "hi"');
    assert.equal(await set('corner', '{x = 3, y = 9}'), '{x = 3, y = 9}');
    const { pointer, word } = await adapter.locals();
    const moved = pointer.value.replace(/^0x\w+/, `0x${(await adapter.number('&ends[1]')).toString(16)}`);
    assert.match(await set('pointer', moved), /\{x = 5, y = 6\}$/);
    assert.equal(await set('word', word.value), word.value);
    await assert.rejects(set('word', word.value.replace('word', 'ward')), /^Error: This row is a pointer/);
    await assert.rejects(set('name', `"${'x'.repeat(17)}"`), /^Error: There is room for 16 characters, not 17/);
  });
});

describe('a coroutine', () => {
  const newAdapter = freshAdapters();

  for (const flags of [['-g'], [...LIBCXX, '-g']]) {
    it(`shows only the programmer's variables, built with ${flags.join(' ')} (Python)`, async () => {
      const adapter = newAdapter();
      await adapter.runTo('coroutine.cpp', 'ready', { flags });
      assert.deepEqual(pairs(await adapter.scope('Locals')), [
        ['limit', '3'],
        ['total', '4'],
      ]);
    });
  }
});
