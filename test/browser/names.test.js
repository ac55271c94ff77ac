import assert from 'node:assert/strict';
import { sharedStop } from '../support/adapter.js';
import { eventually } from '../support/eventually.js';
import { inspect } from './support/inspectors.js';

/** The text of the bytes that a name is drawn under. */
async function digitsOver(inspector, name) {
  await inspector.read();
  return inspector.frame
    .locator(`.name[data-name="${name}"]`)
    .first()
    .evaluate((element) => {
      const { left, right } = element.getBoundingClientRect();
      const isOver = (byte) =>
        byte.getBoundingClientRect().left > left - 1 && byte.getBoundingClientRect().right < right + 1;
      const bytes = [...element.closest('.row').querySelectorAll('.word > span:not(.prefix)')];
      return bytes
        .filter(isOver)
        .map((byte) => byte.textContent)
        .join('');
    });
}

describe('Names and pointers in the inspector', () => {
  let adapter;
  sharedStop('inspected.c', 'leaf', (shared) => (adapter = shared));
  const inMain = async (name) =>
    `*(struct ${name} *)${(await adapter.evaluate(`&main::${name === 'link' ? 'first' : name}`)).memoryReference}`;

  it('draws each member under its own bytes, with the padding between', async () => {
    const inspector = await inspect(adapter, await inMain('header'));
    assert.deepEqual([await digitsOver(inspector, 'tag'), await digitsOver(inspector, 'size')], ['68', '00000018']);
    assert.equal(await inspector.frame.locator('.name.padding').count(), 2);
  });

  it('lays any type over the selection, and says so if there is none', async () => {
    const inspector = await inspect(adapter, 'counted');
    await inspector.read();
    await inspector.word(1).click();
    await inspector.setOption('View as type', 'struct header');
    await eventually(async () => assert.equal(await digitsOver(inspector, 'flags'), '1211'));
    await inspector.setOption('View as type', 'struct nothing');
    await inspector.shows('problem', /nothing/);
  });

  it('shows the stack with its frames, return addresses and half-word locals', async () => {
    const inspector = await inspect(adapter, '$sp', { viewport: { width: 900, height: 1000 } });
    assert.deepEqual(
      [await digitsOver(inspector, 'half'), await digitsOver(inspector, 'other')],
      ['11111111', '22222222'],
    );
    const { notes, names } = await inspector.read();
    assert.ok(notes.some((note) => /#1 main/.test(note)) && names.some((name) => /^return/.test(name)));
  });

  it('annotates a chain of pointers, follows one, and goes back and forward', async () => {
    const expression = await inMain('link');
    const inspector = await inspect(adapter, expression);
    const isAt = (text) => eventually(async () => assert.equal(await inspector.box.inputValue(), text));
    const last = `(${expression}).next`;
    await inspector.frame.getByRole('button', { name: /→ "first"/ }).waitFor();
    await inspector.frame.getByRole('button', { name: /→ last/ }).click();
    await isAt(last);
    await inspector.shows('length', /exactly 16 bytes/);
    await inspector.frame.getByRole('button', { name: 'Back' }).click();
    await isAt(expression);
    await inspector.press('Alt+ArrowRight');
    await isAt(last);
    await inspector.read();
    await inspector.press('End', 'F12');
    await inspector.reads((screen) => screen.characters, '<img src=x onerror=alert(1)>');
  });

  it("keeps the program's text as text", async () => {
    const inspector = await inspect(adapter, 'last');
    await inspector.frame.getByRole('button', { name: /<img src=x onerror/ }).waitFor();
    assert.equal(await inspector.frame.locator('img').count(), 0);
  });
});
