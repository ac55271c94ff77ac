import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { page, pairs, rowAt } from '../support/rows.js';

describe('the locals of a block that is listed again and again', () => {
  const newAdapter = freshAdapters();

  for (const flags of [
    ['-DALIGNED='],
    ['-DALIGNED=_Alignas(64)'],
    ['-DALIGNED=', '-O2'],
    ['-DALIGNED=', '-fsanitize=address'],
    ['clang', '-DALIGNED='],
    ['clang', '-DALIGNED=', '-O1'],
  ]) {
    it(`are where GDB finds them, in every frame and thread, with ${flags.join(' ')} (Python)`, async () => {
      // A console command makes the adapter forget all that it knows, so GDB is asked in a second session.
      const both = [newAdapter(), newAdapter()];
      const [adapter, witness] = both;
      await Promise.all(both.map((each) => each.runTo('slots.c', 'touch', { flags: [...flags, '-g'] })));
      const places = new Set();
      // Four calls on the main thread, and two on the other.
      while (places.size < 6) {
        const [frames, twins] = await Promise.all(both.map((each) => each.stack()));
        for (const [level, { id, name: functionName }] of frames.entries()) {
          for (const { name, type, memoryReference } of functionName === 'descend'
            ? await adapter.scope('Locals', id)
            : []) {
            // GDB 18 gives no address for an array whose length is optimised out.
            if (!memoryReference || name.includes('shadowed') || type === 'char []') continue;
            const frameId = twins[level].id;
            assert.equal(memoryReference, await witness.valueOf(`-exec output/x (long) &${name}`, 'repl', { frameId }));
            if (name === 'pair') places.add(memoryReference);
          }
        }
        const command = 'before (shadowed)' in (await adapter.locals()) ? 'continue' : 'next';
        await Promise.all(both.map((each) => each.move(command)));
      }
      assert.equal(adapter.stop.threadId, 2);
    });
  }
});

describe('scopes', () => {
  let adapter;
  sharedStop('values.c', 'ready', (shared) => (adapter = shared), { flags: ['-g3'] });
  const newAdapter = freshAdapters();

  it('has the client fetch only the locals unasked', async () => {
    const { scopes } = await adapter.request('scopes', { frameId: adapter.frame.id });
    assert.deepEqual(
      scopes.filter(({ expensive }) => !expensive).map(({ name }) => name),
      ['Locals'],
    );
  });

  it('tells shadowed locals apart, and opens them (Python)', async () => {
    const locals = await adapter.locals();
    assert.deepEqual([locals.layer.value, locals['layer (shadowed 2)'].value], ['3', '1']);
    assert.deepEqual(pairs(await adapter.children(locals['layer (shadowed)'])), [
      ['x', '2'],
      ['y', '2'],
    ]);
  });

  it("lists the file's statics and globals, also one that a local hides", async () => {
    const globals = await adapter.scope('Globals');
    assert.deepEqual(
      globals.map(({ name }) => name),
      ['big', 'counter', 'hidden', 'points', 'too_long'],
    );
    assert.equal(globals.named.hidden.value, '11');
  });

  it('lists registers by group, with vector lanes', async () => {
    await adapter.console('-exec set $xmm2.v4_float = {1.5, 2, 3, 4}');
    const { xmm2 } = (await adapter.children((await adapter.scope('Registers')).named.sse)).named;
    assert.equal(xmm2.value, '0x4080000040400000400000003fc00000');
    assert.deepEqual(await page(adapter, (await adapter.children(xmm2)).named.v4_float, 0, 1), [['[0]', '1.5']]);
  });

  it("lists the user's convenience variables and GDB's, with children", async () => {
    await adapter.console('-exec set $mine = points[3]');
    await adapter.console('x/d &answer');
    await adapter.evaluate('counter += 0');
    const rows = await adapter.scope('Convenience');
    assert.equal((await adapter.children(rows.named.$mine)).named.y.value, '-3');
    assert.deepEqual([rows.named.$__.value, rows.named.$_exitcode.value], ['42', 'void']);
    assert.equal(BigInt(rows.named.$_.memoryReference), await adapter.number('&answer'));
    assert.equal((await adapter.children(rows.named.$_siginfo)).named.si_signo.value, '5');
    assert.deepEqual(
      rows.filter(({ name }) => /giantword|strlen/.test(name)),
      [],
    );
  });

  it('never lets a hover change the program', async () => {
    const state = () => adapter.console('-exec output {counter, (int)$rax, $_isvoid($new)}');
    const before = await state();
    const expressions = [
      'bump()',
      'counter++',
      'counter /= 2',
      '$rax = 1',
      '$rax /= 2',
      '$new = 1',
      'NUDGE',
      'big[bump()]',
    ];
    for (const expression of [...expressions, 'block,bump()', '$_shell("true")', 'counter = 1, 2']) {
      await assert.rejects(adapter.evaluate(expression, 'hover'), /would change the program/);
    }
    assert.equal(await adapter.valueOf('counter == 5 && !$_isvoid(utf8)', 'hover'), '1');
    assert.equal(await state(), before);
  });

  it('shows the value that a step out returned, until the next step', async () => {
    const stepper = newAdapter();
    await stepper.runTo('values.c', 'corner');
    await stepper.move('stepOut');
    const returned = (await stepper.locals())['(returned)'];
    assert.deepEqual(pairs(await stepper.children(returned)), [
      ['x', '3'],
      ['y', '-3'],
    ]);
    await stepper.move('next');
    assert.equal((await stepper.locals())['(returned)'], undefined);
  });

  it('marks an optimised-out value on its own row', async () => {
    const optimized = newAdapter();
    await optimized.runTo('optimized.c', 'later', { flags: ['-g', '-O2'] });
    const { words, seed, gone } = await optimized.locals();
    assert.deepEqual([words.value, seed.value], ['<optimized out>', await optimized.console('-exec output seed')]);
    assert.equal((await optimized.children(gone)).named.b.value, '<optimized out>');
    await assert.rejects(optimized.extent('words'), /optimized out/);
  });

  it('keeps $_exitcode after the end, but no variable of the program', async () => {
    const ended = newAdapter();
    await ended.launch('surroundings.c', { args: ['exit', '9'] });
    await ended.event('terminated');
    assert.equal(await ended.valueOf('$_exitcode'), '9');
    await assert.rejects(ended.evaluate('environ'), /The program has ended/);
  });

  it('finds the extent of a global by name with no debug information', async () => {
    const bare = newAdapter();
    await bare.runTo('values.c', [], { flags: [], stopOnEntry: true });
    const { source, length, exact } = await bare.extent('points');
    assert.deepEqual([source, length, exact], ['symbol', Number(await adapter.number('sizeof points')), true]);
  });
});

describe('setting values', () => {
  let adapter;
  sharedStop('values.c', 'ready', (shared) => (adapter = shared));
  const set = ({ variablesReference }, name, value) =>
    adapter.request('setVariable', { variablesReference, name, value });
  const scope = async (index) => (await adapter.request('scopes', { frameId: adapter.frame.id })).scopes[index];

  it('sets a local, a member, an element and a hidden local, and tells the client (Python)', async () => {
    assert.equal((await set(await scope(0), 'all_ones', '18446744073709551614')).value, '18446744073709551614');
    await adapter.event('invalidated');
    await set(await adapter.evaluate('bits'), 'high', '0b101');
    await set(await adapter.evaluate('big'), '[2000000]', 'answer + 1');
    await set(await adapter.evaluate('letters'), '[0]', "98 'b'");
    await set(await scope(0), 'layer (shadowed 2)', '7');
    assert.equal(
      await adapter.console('-exec output {bits.high + 0, big[2000000], letters[0] + 0, layer}'),
      '{5, 43, 98, 3}',
    );
    assert.equal((await adapter.locals())['layer (shadowed 2)'].value, '7');
  });

  it('sets an expression and a register', async () => {
    const { value } = await adapter.request('setExpression', { expression: 'points[1].x,x', value: '255' });
    assert.equal(value, '0xff');
    assert.equal((await set(await scope(2), 'r12', '0xffffffffffffffff')).value, '0xffffffffffffffff');
    assert.equal(await adapter.number('$r12'), 2n ** 64n - 1n);
  });

  it('shows the new state under a row that was opened before the write', async () => {
    const pointer = await rowAt(adapter, 'block');
    await set(await scope(0), 'block', '&big[10]');
    assert.deepEqual(await page(adapter, pointer, 0, 1), [['[0]', '30']]);
  });

  it('says why a value cannot be set, and leaves it alone', async () => {
    await assert.rejects(
      set(await scope(0), 'answer', 'nobody'),
      /^Error: No symbol "nobody".*setting answer to nobody/,
    );
    await assert.rejects(set(await scope(0), 'nobody', '1'), /nobody is not a variable/);
    assert.equal(await adapter.valueOf('answer'), '42');
  });
});
