import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { eventually } from '../support/eventually.js';
import { inspect } from './support/inspectors.js';

describe('An inspector, as the program moves', () => {
  const newAdapter = freshAdapters();

  it('marks what changed since the previous stop, with the old value on hover', async () => {
    const adapter = newAdapter();
    await adapter.runTo('inspected.c', 'leaf');
    const inspector = await inspect(adapter, 'counted');
    const changed = () => inspector.frame.locator('.word .changed').allTextContents();
    await inspector.read();
    assert.deepEqual(await changed(), []);
    await adapter.move('next');
    await eventually(async () => assert.deepEqual(await changed(), ['ee']));
    assert.match(await inspector.word(0).getAttribute('title'), /^Was 0x0807060504030201/);
    await adapter.move('next');
    await eventually(async () =>
      assert.deepEqual(await changed(), [(await adapter.number('counted[36]')).toString(16)]),
    );
  });

  it("keeps a block's bounds through an overrun, and marks the bytes beyond them", async () => {
    const adapter = newAdapter();
    await adapter.runTo('inspected.c', 'overrun');
    const inspector = await inspect(adapter, 'before');
    await inspector.read();
    await inspector.turnWheel(-1);
    await adapter.move('next');
    await inspector.shows('evidence', /one may have been overwritten/);
    assert.equal(await inspector.text('length'), 'up to 24 bytes');
    await eventually(async () => assert.equal(await inspector.frame.locator('.neighbour .word .changed').count(), 9));
  });

  it('follows its expression or stays pinned, and says why it cannot show a value', async () => {
    const adapter = newAdapter();
    await adapter.runTo('inspected.c', ['ready', 'leaf', 'moved']);
    const [following, pinned] = [await inspect(adapter, 'moving'), await inspect(adapter, 'moving')];
    const firstWord = (screen) => BigInt(screen.words[0]);
    await following.reads(firstWord, 0xb10cn);
    await pinned.setOption('Pin to address', true);

    await adapter.move('continue');
    await following.shows('type', / in main\(\)$/);
    const local = await inspect(adapter, 'half');
    await local.read();
    await adapter.move('continue');
    await following.reads(firstWord, 0xb4n);
    await pinned.reads(firstWord, 0xb10cn);
    await local.shows('error', /^half is out of scope here\.$/);
    await local.frame.getByRole('button', { name: /^Pin to 0x\w+, where it was$/ }).waitFor();

    await adapter.request('continue', { threadId: adapter.stop.threadId });
    await pinned.shows('notice', /is running/);
    await adapter.request('terminate');
    await pinned.shows('notice', /has ended/);
  });
});

describe("An inspector's own state", () => {
  let adapter;
  sharedStop('inspected.c', 'ready', (shared) => (adapter = shared));

  it('completes an expression, and remembers earlier ones', async () => {
    const inspector = await inspect(adapter, 'block');
    const options = () => inspector.frame.getByRole('listbox').getByRole('option').allTextContents();
    await inspector.box.fill('header.fl');
    await eventually(async () => assert.deepEqual(await options(), ['header.flags']));
    for (const key of ['ArrowDown', 'Enter']) await inspector.box.press(key);
    await inspector.shows('length', /exactly 2 bytes/);
    await inspector.open('counted');
    await eventually(() => assert.equal(inspector.host.title, 'counted'));
    await inspector.box.press('ArrowDown');
    await eventually(async () => assert.deepEqual(await options(), ['counted', 'header.flags']));
  });

  it('survives a reload, with its options, place and trail', async () => {
    const inspector = await inspect(adapter, 'block');
    await inspector.open('sparse');
    await inspector.setOption('Format', 'Unsigned');
    await inspector.press('End');
    await inspector.reads((screen) => screen.words.at(-1), '2');
    await eventually(() => assert.ok(inspector.host.stored.place.scroll));
    await inspector.host.reload();
    await inspector.reads((screen) => screen.words.at(-1), '2');
    await inspector.press('Alt+ArrowLeft');
    await inspector.reads((screen) => screen.words[0], String(0xb10c));
  });

  it('opens all of a view stored in format 1', async () => {
    const stored = JSON.parse(readFileSync(new URL('saved-view-1.json', import.meta.url), 'utf8'));
    const inspector = await inspect(adapter, undefined, { stored });
    await inspector.reads((screen) => screen.words.slice(0, 2), ['16909060', '84281096']);
    await inspector.setOption('Fold zeros', false);
    await eventually(() =>
      assert.deepEqual(inspector.host.stored, { ...stored, options: { ...stored.options, foldsZeros: false } }),
    );
  });

  it('leaves alone what it cannot open', async () => {
    const stored = { version: 99, novelty: true };
    const inspector = await inspect(adapter, undefined, { stored });
    await inspector.shows('error', /saved by a newer Giantword, in format 99/);
    assert.equal(inspector.host.stored, stored);
  });

  it('fits a narrow panel, and has a name for every control', async () => {
    const inspector = await inspect(adapter, 'header', { viewport: { width: 380, height: 600 } });
    await inspector.setOption('Names', 'shown');
    await inspector.read();
    assert.deepEqual(
      await inspector.page.evaluate(() => [document.body.scrollWidth, document.body.scrollHeight]),
      [380, 600],
    );
    const tree = await inspector.frame.locator('main').ariaSnapshot();
    assert.match(tree, /- grid "Memory/);
    assert.doesNotMatch(tree, /- (button|combobox|checkbox|textbox)(?! ")/);
  });
});
