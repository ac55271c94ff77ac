import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { sourceOf } from '../support/programs.js';
import { page, rowAt } from '../support/rows.js';

describe("users' pretty printers (Python)", () => {
  let adapter;
  sharedStop('printed.c', ['early', 'ready'], (shared) => (adapter = shared), {
    setupCommands: [`source ${sourceOf('printed.py')}`],
  });
  const copy = (expression) => adapter.valueOf(expression, 'clipboard');

  it('counts and pages an array, also behind another printer', async () => {
    for (const name of ['ring', 'wrapper']) {
      const row = await adapter.evaluate(name);
      assert.deepEqual([row.result, row.indexedVariables], ['[5000] ring', 5000]);
      assert.deepEqual(await page(adapter, row, 4999, 1), [['[4999]', '8']]);
    }
    await adapter.console('set var ring.length = 1200');
    assert.equal(await copy('ring'), `ring = {${Array.from({ length: 1200 }, (_, i) => (i % 8) + 1).join(', ')}}`);
  });

  it('pairs the children of a map', async () => {
    assert.deepEqual(await page(adapter, await adapter.evaluate('table'), 0, 2), [
      ['[one]', '11'],
      ['[two]', '12'],
    ]);
    assert.equal(await copy('table'), '{[one] = 11, [two] = 12}');
  });

  it('previews a string, and copies all of it', async () => {
    assert.match(await adapter.valueOf('label'), /^\[3000\] "abc\w+"…$/);
    assert.equal((await copy('label')).length, 3002);
  });

  it('shows named children with a raw view beside them', async () => {
    const money = await adapter.evaluate('money');
    assert.equal(money.result, '$12.50');
    assert.deepEqual(
      (await adapter.children(money)).map(({ name }) => name),
      ['dollars', 'cents', '[raw]'],
    );
    assert.equal((await rowAt(adapter, 'money', '[raw]', 'cents')).value, '1250');
    assert.equal((await rowAt(adapter, 'money,x', 'cents')).value, '0x4e2');
  });

  it('honours a printer for a scalar, in an array too', async () => {
    assert.deepEqual([await adapter.valueOf('warm'), (await rowAt(adapter, 'week', '[1]')).value], ['21°C', '2°C']);
    assert.equal((await rowAt(adapter, 'warm', '[raw]')).value, '21');
  });

  it('goes on through a printer that never ends, a batch at a time', async () => {
    const endless = await adapter.evaluate('endless');
    assert.equal(endless.result, `[more than ${endless.indexedVariables}]`);
    const [more] = await adapter.children(endless, { filter: 'named' });
    assert.deepEqual(await page(adapter, more, 0, 1), [
      [`[${endless.indexedVariables}]`, `${endless.indexedVariables}`],
    ]);
    await assert.rejects(copy('endless'), /limit/);
  });

  it('says so on the row of a printer that loops or throws, and steps on', async () => {
    const { looping, throwing, holder, many_looping, plain } = await adapter.locals();
    assert.equal(looping.value, '<its pretty printer took too long>');
    assert.equal(throwing.value, '<its pretty printer failed: ValueError: no such mood>');
    assert.equal((await adapter.children(holder)).named.after.value, '4');
    assert.equal((await adapter.children(many_looping)).length, 40);
    assert.equal((await rowAt(adapter, 'throwing', '[raw]', 'field')).value, '2');
    assert.ok(plain);
    await adapter.move('continue');
    adapter.assertAt('ready');
  });

  it('lets no printer call into the program in a hover', async () => {
    assert.match(await adapter.valueOf('calling', 'hover'), /Cannot call functions/);
    assert.equal(await adapter.number('calls'), 0n);
  });
});

describe("a user's printer inside another value (Python)", () => {
  let adapter;
  sharedStop('printed.cpp', 'ready', (shared) => (adapter = shared), {
    setupCommands: [`source ${sourceOf('printed.py')}`],
  });

  it('wins in a struct', async () => {
    assert.match((await adapter.locals()).one.value, /^\{id = 1, price = \$12\.50.*, stored_at = 4°C\}$/);
    assert.equal((await rowAt(adapter, 'one', 'price')).value, '$12.50');
    assert.equal((await rowAt(adapter, 'one', 'price', 'dollars')).value, '12');
    assert.match(await adapter.valueOf('one', 'clipboard'), /price = \$12\.50.*stored_at = 4°C/s);
  });

  it('wins in a std::vector, at any depth', async () => {
    assert.match((await adapter.locals()).prices.value, /^\[2\] \{\$1\.00 .*, \$2\.75 /);
    assert.deepEqual(await page(adapter, await adapter.evaluate('prices'), 1, 1), [['[1]', '$2.75']]);
    assert.equal((await rowAt(adapter, 'sales', '[0]', 'price')).value, '$12.50');
    assert.match(await adapter.valueOf('prices', 'clipboard'), /\$1\.00.*\$2\.75/s);
  });
});
