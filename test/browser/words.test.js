import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { eventually } from '../support/eventually.js';
import { inspect } from './support/inspectors.js';

const COUNTED = Buffer.from(Array.from({ length: 37 }, (_, index) => index + 1));
const words = (screen) => screen.words;
const firstWords = (count) => (screen) => screen.words.slice(0, count);

describe("The inspector's words", () => {
  let adapter;
  sharedStop('inspected.c', 'ready', (shared) => (adapter = shared));

  it('open calmly: the value, its length and its words', async () => {
    const inspector = await inspect(adapter, 'counted');
    const { rows, names } = await inspector.read();
    assert.deepEqual([rows.filter((row) => row.isNeighbour), names], [[], []]);
    assert.equal(await inspector.frame.locator('.options, .drawer').count(), 0);
    assert.equal(await inspector.text('length'), 'exactly 37 bytes');
  });

  it("keep the value's end in sight when there is less room", async () => {
    const inspector = await inspect(adapter, 'sparse');
    await inspector.read();
    await inspector.press('End');
    await inspector.endMark.waitFor();
    const { length } = (await inspector.read()).rows;
    await inspector.host.page.setViewportSize({ width: 900, height: 500 });
    await inspector.reads(({ rows }) => rows.length < length - 3, true);
    await inspector.endMark.waitFor();
  });

  it('keep the cursor in sight when there is less room', async () => {
    const inspector = await inspect(adapter, 'sparse');
    await inspector.setOption('Fold zeros', false);
    await inspector.reads(({ rows }) => rows.length > 12, true);
    await inspector.press('Home', 'PageDown');
    const { rows } = await inspector.read();
    await inspector.host.page.setViewportSize({ width: 900, height: 500 });
    await inspector.reads((screen) => screen.rows.length < rows.length - 3, true);
    await inspector.host.page.locator('.cursor').waitFor();
  });

  it('hide no byte at any size, in either byte order', async () => {
    const inspector = await inspect(adapter, 'counted');
    const bytesOf = (isLittle) => (screen) =>
      Buffer.concat(
        screen.words.map((word) => Buffer.from(word.slice(2), 'hex')).map((word) => (isLittle ? word.reverse() : word)),
      );
    for (const size of [1, 2, 4, 16, 8]) {
      await inspector.setOption('Words', size === 1 ? '1 byte' : `${size} bytes`);
      await inspector.reads((screen) => [screen.words.length, bytesOf(true)(screen)], [Math.ceil(37 / size), COUNTED]);
    }
    await inspector.frame.getByRole('button', { name: 'little-endian' }).click();
    await inspector.reads(bytesOf(false), COUNTED);
    assert.match(await inspector.text('byte-order'), /big-endian \(not the target's\)/);
  });

  it('come in each format', async () => {
    const inspector = await inspect(adapter, 'halves');
    await inspector.setOption('Words', '2 bytes');
    for (const [format, expression, expected] of [
      ['Signed', 'halves', ['15872', '-16384']],
      ['Unsigned', 'halves', ['15872', '49152']],
      ['Octal', 'halves', ['037000', '0140000']],
      ['Binary', 'halves', ['0011 1110 0000 0000', '1100 0000 0000 0000']],
      ['Characters', 'halves', ['·>', '··']],
      ['Half float', 'halves', ['1.5', '-2']],
      ['Bfloat16', 'halves', ['0.125', '-2']],
      ['Single float', 'floats', ['1.5', '-2']],
      ['Double float', 'doubles', ['1.5', '-0.25']],
      ['Double float', 'halves', ['0xc0003e00']],
    ]) {
      if ((await inspector.box.inputValue()) !== expression) await inspector.open(expression);
      await inspector.setOption('Format', format);
      await inspector.reads(words, expected);
    }
  });

  it('show an unreadable byte as no value, in any format', async () => {
    const inspector = await inspect(adapter, 'edge,2');
    await inspector.setOption('Format', 'Signed');
    await inspector.reads(words, ['0', `0x${'??'.repeat(8)}`]);
  });

  it('scroll past both ends into dimmed neighbours, with the bounds of heap blocks', async () => {
    const inspector = await inspect(adapter, 'block');
    await inspector.read();
    await inspector.turnWheel(-4);
    await inspector.frame.locator('.start-mark').waitFor();
    await inspector.setOption('Names', 'shown');
    await eventually(async () => {
      const { rows, words: own, notes } = await inspector.read();
      assert.deepEqual([own.length, own[0]], [5, '0x000000000000b10c']);
      assert.ok(rows.some((row) => row.isNeighbour && row.words.includes('0x00000000000000b4')));
      assert.ok(rows.at(-1).isNeighbour);
      assert.ok(notes.some((note) => /heap block.*40 bytes/.test(note)));
    });
  });

  it('reach both ends of the address space', async () => {
    for (const [address, turn, pick] of [
      ['0x10', -50, 0],
      ['0xfffffffffffffff0', 50, -1],
    ]) {
      const pinned = { address, length: 8, type: '', byteOrder: 'little' };
      const options = { wordSize: 8, format: 'hex', foldsZeros: false, showsOptions: false, toolSettings: {} };
      const stored = { version: 1, place: { expression: 'far', pinned }, back: [], forward: [], options };
      const inspector = await inspect(adapter, undefined, { stored, viewport: { width: 420, height: 400 } });
      await inspector.read();
      await inspector.turnWheel(turn);
      await inspector.reads(({ rows }) => rows.at(pick).address, pick === 0 ? '0x0' : '0xfffffffffffffff8');
    }
  });

  it('fold a long run of zeros, however far it goes beyond the screen', async () => {
    const inspector = await inspect(adapter, 'sparse', { viewport: { width: 420, height: 500 } });
    await inspector.setOption('Fold zeros', true);
    await inspector.reads(
      (screen) => [screen.words.map(BigInt), screen.notes],
      [[1n, 2n], [`⋯ ${99998 * 8} zero bytes`]],
    );
    await inspector.frame.locator('.fold').click();
    await inspector.reads((screen) => screen.words.slice(0, 3).map(BigInt), [1n, 0n, 0n]);
  });

  it('switch between readings, and take a length by hand', async () => {
    const inspector = await inspect(adapter, 'block');
    await inspector.frame.getByRole('combobox', { name: 'Reading' }).selectOption('the pointer itself');
    await inspector.reads((screen) => screen.words.map(BigInt), [await adapter.number('block')]);
    await inspector.setOption('Length', '0x3');
    await inspector.shows('length', /^exactly 3 bytes$/);
    await inspector.setOption('Length', 'lots');
    await inspector.shows('problem', /"lots" is not a length/);
  });

  it('are selected and copied from the keyboard, and announced', async () => {
    const inspector = await inspect(adapter, 'counted');
    await inspector.read();
    await inspector.press('ArrowRight', 'ArrowRight', 'Shift+ArrowRight');
    await inspector.shows('position', /^16 bytes at 0x\w+, offset 8$/);
    const active = inspector.frame.locator(`#${await inspector.grid.getAttribute('aria-activedescendant')}`);
    assert.match(await active.getAttribute('aria-label'), /^0x1817161514131211/);
    await inspector.press('Control+c');
    await eventually(() => assert.equal(inspector.host.clipboard, '0x100f0e0d0c0b0a09 0x1817161514131211'));
    await inspector.press('Control+ArrowLeft');
    await inspector.shows('position', /^1 byte at 0x\w+, offset 15$/);
  });

  it('are edited in the current format, with undo and redo', async () => {
    const inspector = await inspect(adapter, 'doubles');
    const value = () => adapter.console('-exec output doubles[1]');
    await inspector.setOption('Format', 'Double float');
    await inspector.reads(words, ['1.5', '-0.25']);
    await inspector.edit(1, '1e3');
    await inspector.reads(words, ['1.5', '1000']);
    assert.equal(await value(), '1000');
    await inspector.press('Control+z');
    await inspector.reads(words, ['1.5', '-0.25']);
    await inspector.press('Control+y');
    await inspector.reads(words, ['1.5', '1000']);
    await inspector.frame.getByRole('button', { name: 'Undo' }).click();
    await eventually(async () => assert.equal(await value(), '-0.25'));
  });

  it('refuse a value that does not fit, before anything is written', async () => {
    const inspector = await inspect(adapter, 'counted');
    await inspector.reads(firstWords(1), ['0x0807060504030201']);
    await inspector.edit(4, '0x010203040506');
    await inspector.shows('problem', /does not fit in 5 bytes.*Nothing was written/);
    assert.deepEqual(await adapter.bytesOf(await adapter.extent('counted')), COUNTED);
  });
});
