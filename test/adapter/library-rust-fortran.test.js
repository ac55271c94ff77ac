import assert from 'node:assert/strict';
import { assertAgreesWithProgram, assertLocals, contentsOf, stopInCaller } from '../support/library.js';
import { page, pairs } from '../support/rows.js';

for (const flags of [['-g'], ['-g', '-O']]) {
  describe(`Rust library types, built with ${flags.join(' ')} (Python)`, () => {
    const stopped = stopInCaller('library.rs', { flags });

    it('shows their contents', () =>
      assertLocals(stopped(), {
        boxed: 'Disc {radius: 2.5}',
        borrowed: 'Disc {radius: 1.5}',
        counted: 'Disc {radius: 3.5}',
        label: '"shared"',
        numbers: '[3] {7, 8, 9}',
        path: '"/tmp/a.txt"',
        owned_path: '"/tmp/b.txt"',
        c_string: '"for C"',
        cow: '"lent"',
        owned_cow: '[2] {1, 2}',
        mutex: '[2] {3, 4}',
        cell: '6',
        atomic: '11',
        queue: '[3] {0, 1, 2}',
        map: '[1] {["a"] = 1}',
        set: '[1] {5}',
        sorted: '[2] {1, 2}',
        bare: '[0] {}',
        some: 'Some([2] {8, 9})',
      }));

    it('evaluates indexes, fields and methods as the program does', () =>
      assertAgreesWithProgram(stopped(), /2\.0 is \S+\s/));

    it('reaches every entry of a map, and measures contents', async () => {
      const adapter = stopped();
      const entries = Array.from({ length: 500 }, (_, key) => key);
      assert.deepEqual(
        await page(adapter, await adapter.evaluate('tree'), 0, 500),
        entries.map((key) => [`[${key}]`, `"n${key}"`]),
      );
      assert.deepEqual(
        Object.fromEntries(await page(adapter, await adapter.evaluate('many'), 0, 500)),
        Object.fromEntries(entries.map((key) => [`[${key}]`, String(3 * key)])),
      );
      for (const [name, text] of Object.entries({ label: 'shared', owned_path: '/tmp/b.txt', c_string: 'for C' }))
        assert.equal(String(await contentsOf(adapter, name)), text);
      assert.equal((await contentsOf(adapter, 'numbers')).length, 12);
      await assert.rejects(adapter.evaluate('rows[3]'), /^Error: Index 3 is out of range/);
    });

    it('takes a reference for one value, and a raw pointer for the start of many', async () => {
      const adapter = stopped();
      await assertLocals(adapter, { one: '20', rows: '[3] {1, 2, 3}' });
      assert.deepEqual([await adapter.valueOf('&nums[1]'), (await adapter.extent('one')).length], ['20', 4]);
      // The optimiser keeps no place for the raw pointer.
      if (flags.includes('-O')) return;
      await assertLocals(adapter, { raw: /^P \[5 in nums/, both: '(20, P, Some(20), [1] {20})' });
      assert.equal((await adapter.extent('raw')).length, 20);
    });
  });
}

for (const flags of [['-g'], ['-g', '-O2', '-fno-inline', '-fno-ipa-sra', '-fno-ipa-cp']]) {
  describe(`Fortran's descriptors, built with ${flags.slice(0, 2).join(' ')} (Python)`, () => {
    const stopped = stopInCaller('library.f90', { flags });

    it('shows what they lead to', async () => {
      const adapter = stopped();
      await assertLocals(adapter, { self: '{body = {mass = 2.5, name = "Mars"}, moons = 3}', b: '[*] {1, …}' });
      assert.deepEqual([await adapter.valueOf('self%name'), await adapter.valueOf('self%moons')], ['"Mars"', '3']);
      if (flags.includes('-O2')) return;
      await assertLocals(adapter, { p: '7', q: '<not associated>', grid: /^\[3×4\] \{1, 2, / });
      await assertAgreesWithProgram(adapter, /p \+ 1 is \d+\s/);
    });

    it("lists only the programmer's globals", async () => {
      assert.deepEqual(
        pairs(await stopped().scope('Globals')).map(([name]) => name.replace('bodies::', '')),
        ['weighed'],
      );
    });
  });
}
