import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { extentSummary, int32s, page, pairs, rowAt } from '../support/rows.js';

describe('Fortran values', () => {
  let adapter;
  sharedStop('values.f90', 'ready', (shared) => (adapter = shared));

  it('pages arrays by their own bounds', async () => {
    const { line, grid, fixed, unallocated } = await adapter.locals();
    assert.match(line.value, /^\[100000\] \{0, 3, 6/);
    assert.deepEqual(await page(adapter, line, 99999, 1), [['(99999)', '299997']]);
    assert.deepEqual(await page(adapter, grid, 3, 2), [
      ['(4,3)', '4'],
      ['(1,4)', '5'],
    ]);
    assert.deepEqual(await page(adapter, fixed, 0, 1), [['(-2)', '-2']]);
    assert.equal(unallocated.value, '<not allocated>');
  });

  for (const [section, expected] of Object.entries({
    strided: [3, 15, 27],
    backwards: [27, 15, 3],
    corner: [5, 7, 9, 11],
    'line(0:99999:33333)': [0, 99999, 199998, 299997],
    'grid(2,:)': [2, 6, 10],
  })) {
    it(`gives the section ${section} its own elements, never its neighbours`, async () => {
      const rows = await adapter.children(await adapter.evaluate(section));
      assert.deepEqual(
        rows.map(({ value }) => Number(value)),
        expected,
      );
      assert.equal(await adapter.valueOf(rows[1].evaluateName), rows[1].value);
      assert.equal(await adapter.valueOf(section, 'clipboard'), `{${expected.join(', ')}}`);
      const extent = await adapter.extent(section);
      assert.deepEqual([extent.source, int32s(await adapter.bytesOf(extent))], ['container', expected]);
      const { data } = await adapter.request('readMemory', { ...extent, offset: 3, count: 6 });
      assert.deepEqual(Buffer.from(data, 'base64'), (await adapter.bytesOf(extent)).subarray(3, 9));
    });
  }

  it('finds the members of a derived type at their own addresses', async () => {
    const [whole, member] = await Promise.all(['pt', 'pt%y'].map((expression) => adapter.extent(expression)));
    assert.equal(BigInt(member.memoryReference) - BigInt(whole.memoryReference), 4n);
    const { labels } = await adapter.request('giantword/labels', { ...whole, expression: 'pt', offset: 0, count: 8 });
    assert.deepEqual(labels.map(({ name }) => name).slice(1), ['x', 'y(1)']);
  });

  it('finds the extent of an allocatable', async () => {
    assert.deepEqual(extentSummary(await adapter.extent('line')), ['container', 400000, true]);
    assert.deepEqual(extentSummary(await adapter.extent('deferred')), ['container', 1000, true]);
    assert.deepEqual(extentSummary(await adapter.extent('fixed')), ['type', 32, true]);
    assert.deepEqual(extentSummary(await adapter.extent('word')), ['type', 10, true]);
    await assert.rejects(adapter.extent('unallocated'), /not allocated/);
  });

  it("shows text, derived types and scalars, and hides the compiler's own", async () => {
    const locals = await adapter.scope('Locals');
    const { word, z, flag } = locals.named;
    assert.deepEqual([word.value, z.value, flag.value], ['"hello     "', '(1,2)', '.TRUE.']);
    assert.equal(await adapter.valueOf('deferred', 'clipboard'), `"${'ab'.repeat(500)}"`);
    assert.deepEqual(pairs([await rowAt(adapter, 'pts', '(2)', 'y', '(3)')]), [['(3)', '3.5']]);
    assert.deepEqual(
      locals.filter(({ name }) => !/^[a-z]+$/.test(name)),
      [],
    );
    assert.equal(await adapter.valueOf('fixed(1) /= 2', 'hover'), '.TRUE.');
  });

  it('sets an element', async () => {
    const { variablesReference } = await adapter.evaluate('fixed');
    await adapter.request('setVariable', { variablesReference, name: '(-1)', value: '77' });
    assert.equal(await adapter.console('-exec output fixed(-1)'), '77');
  });
});
