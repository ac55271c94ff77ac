import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { assertLocals } from '../support/library.js';
import { sourceOf } from '../support/programs.js';
import { extentSummary, pairs, rowAt } from '../support/rows.js';

const flags = ['-g', sourceOf('namesakes-other.c')];

describe('C types of one name', () => {
  const newAdapter = freshAdapters();

  async function assertSize(adapter, expression, frameId) {
    const { length, exact } = await adapter.extent(expression, frameId);
    const size = await adapter.valueOf(`(int)sizeof(${expression})`, 'watch', frameId && { frameId });
    assert.deepEqual([expression, length, exact], [expression, Number(size), true]);
  }

  it('tells apart the typedefs, structs and enums of two blocks', async () => {
    const adapter = newAdapter();
    await adapter.runTo('namesakes.c', ['first', 'second'], { flags });
    await assertLocals(adapter, { v: '[8] "abcdefg"', item: "{a = 97 'a', b = 98 'b'}", level: 'HIGH' });
    assert.equal((await rowAt(adapter, 'pointer', 'b')).value, "98 'b'");
    assert.deepEqual(extentSummary(await adapter.extent('v')), ['type', 8, true]);
    await assertSize(adapter, 'item');

    await adapter.move('continue');
    await assertLocals(adapter, { v: '[8] {1.5, 2.5, 3.5, 0, 0, 0, 0, 0}', item: '{b = -7, a = 0.5}', level: 'LOUD' });
    assert.equal((await rowAt(adapter, 'pointer', 'b')).value, '-7');
    assert.deepEqual(extentSummary(await adapter.extent('v')), ['type', 64, true]);
    await assertSize(adapter, 'item');
  });

  it('tells apart the structs and enums of two files, in one stop', async () => {
    const adapter = newAdapter();
    await adapter.runTo('namesakes.c', 'main', { flags });
    await adapter.request('setFunctionBreakpoints', { breakpoints: [{ name: 'innermost' }] });
    await adapter.move('continue');
    const [, other, main] = await adapter.stack();
    await assertLocals(adapter, { record: '{id = 7, weights = [2] {0.25, 0.75}}', state: 'CLOSED' }, other.id);
    await assertLocals(adapter, { record: "{tag = 109 'm'}", state: 'BUSY' }, main.id);
    for (const { id } of [other, main]) await assertSize(adapter, 'record', id);
  });
});

describe('typedefs of wide characters in C', () => {
  let adapter;
  sharedStop('namesakes.c', 'wide', (shared) => (adapter = shared), { flags });

  it('shows text through any chain of them', async () => {
    await assertLocals(adapter, {
      once: '[5] "wide"',
      twice: '[6] "wider"',
      units: '[8] "sixteen"',
      runes: '[11] "thirty-two"',
    });
    assert.equal(await adapter.valueOf('twice[0]'), "119 'w'");
  });

  it('shows text behind a pointer and in a struct', async () => {
    const { pointer, holder } = await adapter.locals();
    assert.match(pointer.value, /^0x\w+ "wider"/);
    assert.match(holder.value, /^\{name = (\[8\] )?"held"\}$/);
  });

  it('leaves a typedef of the same integer as numbers', async () => {
    await assertLocals(adapter, { numbers: '[3] {110, 111, 0}' });
  });
});

describe('C values that newer versions of GDB print differently', () => {
  let adapter;
  sharedStop('namesakes.c', 'main', (shared) => (adapter = shared), { flags });

  it('previews a struct', async () => {
    await assertLocals(adapter, { p: '{x = 3, y = 4}' });
    for (const context of ['watch', 'hover', 'clipboard'])
      assert.equal(await adapter.valueOf('p', context), '{x = 3, y = 4}');
  });

  it("measures a pointer to another thread's array", async () => {
    assert.deepEqual(extentSummary(await adapter.extent('borrowed')), ['frame', 88, true]);
  });
});

describe('Rust enums and slices', () => {
  let adapter;
  sharedStop('variants.rs', 'ready', (shared) => (adapter = shared));
  before(() => adapter.printed(/holder=\d+\s/));
  const open = async (...path) => pairs(await adapter.children(await rowAt(adapter, ...path)));

  async function assertSizes(...names) {
    for (const name of names) {
      const [, size] = new RegExp(`${name}=(\\d+)`).exec(adapter.output());
      const { length, exact } = await adapter.extent(name);
      assert.deepEqual([name, length, exact], [name, Number(size), true]);
    }
  }

  it('reads a String after an enum that could have held one', async () => {
    assert.deepEqual(await open('ints', '[0]'), [['0', '1']]);
    assert.equal(await adapter.valueOf('hello'), '"hello"');
    assert.deepEqual(extentSummary(await adapter.extent('hello')), ['container', 5, true]);
  });

  it('gives each element of a Vec its own variant', async () => {
    await assertLocals(adapter, {
      options: '[3] {Some(5), None, Some(6)}',
      mixed: '[3] {N(70000), Text("inner"), Int(2)}',
    });
    assert.deepEqual([await open('options', '[0]'), await open('options', '[2]')], [[['0', '5']], [['0', '6']]]);
    assert.deepEqual(await open('mixed', '[1]'), [['0', '"inner"']]);
    await assertSizes('mixed');
  });

  it('shows a slice of strings as strings', async () => {
    await assertLocals(adapter, { words: '[3] {"alpha", "be", "gamma"}' });
    assert.equal((await rowAt(adapter, 'words', '[2]')).value, '"gamma"');
    await assertSizes('words');
  });

  it('shows slices of structs and of enums', async () => {
    await assertLocals(adapter, {
      points: '[2] {Point {x: 1, y: 2}, Point {x: 3, y: 4}}',
      maybes: '[2] {None, Some(9)}',
      empty: '[0] {}',
    });
    assert.equal((await rowAt(adapter, 'points', '[1]', 'y')).value, '4');
    await assertSizes('points', 'maybes');
  });

  it('measures an enum whose first pointer is null or dangling', async () => {
    await assertLocals(adapter, { nested: '[2] {[0] {}, [2] {None, Some(7)}}' });
    assert.match((await rowAt(adapter, 'pointers', '[1]')).value, /Some\(9\)/);
  });

  it("does not take a struct with a slice's field names for one", async () => {
    assert.deepEqual(await open('lookalikes', '[0]'), [
      ['length', '7'],
      ['data_ptr', '1'],
    ]);
    assert.equal(await adapter.valueOf('lookalikes[0]'), 'Lookalike {length: 7, data_ptr: 1}');
    await assertSizes('lookalikes');
  });

  it('counts the padding after an enum in a tuple or a struct', async () => {
    await assertLocals(adapter, { tuple: '(1, Some(2))', holder: 'Holder {count: 3, last: Some(4)}' });
    await assertSizes('tuple', 'holder');
  });

  it('names the target of a function pointer as GDB does', async () => {
    const [target] = /0x\w+ <variants::double>$/.exec(await adapter.console('output function'));
    await assertLocals(adapter, { function: target.replace(/^0x\w+/, 'P') });
  });
});
