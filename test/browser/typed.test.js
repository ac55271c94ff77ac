import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { eventually } from '../support/eventually.js';
import { compile } from '../support/programs.js';
import { inspect } from './support/inspectors.js';

/** A third of a 1500-pixel window, and the narrowest that a panel usually gets. */
const [THIRD, NARROW] = [500, 320].map((width) => ({ viewport: { width, height: 700 } }));
const hex = (number) => `0x${number.toString(16)}`;

describe('Typed memory in the inspector', () => {
  let adapter;
  sharedStop('typed.cpp', 'ready', (shared) => (adapter = shared));
  const becomes = (expression, text) => eventually(async () => assert.equal(await adapter.valueOf(expression), text));
  const field = (tool, name) => tool.getByRole('treeitem', { name });

  for (const size of [THIRD, NARROW]) {
    it(`says each of the user's names once, with its value, and cuts nothing at ${size.viewport.width} pixels`, async () => {
      const inspector = await inspect(adapter, 'staff', size);
      const text = (await inspector.read()).values.join('\n');
      for (const wanted of [/\[0\]\.name/g, /"Ann"/g, /\[0\]\.age 31/g, /zip\b/g, /\b150\b/g, /\[2\] \{1, 2\}/g])
        assert.equal(text.match(wanted)?.length, 1, `${wanted} in ${text}`);
      assert.doesNotMatch(text, /_M_/);
      const cut = await inspector.frame
        .locator('.notes, .name > span')
        .evaluateAll((all) =>
          all
            .filter(
              (each) =>
                each.scrollWidth > each.clientWidth + 1 ||
                (each.matches('.notes') && each.scrollHeight > each.clientHeight + 1),
            )
            .map((each) => each.textContent),
        );
      assert.deepEqual(cut, []);
    });
  }

  it('fits two words and their text in a third of a window, by giving up addresses first', async () => {
    const inspector = await inspect(adapter, 'plain', THIRD);
    const { rows, labels } = await inspector.read();
    assert.deepEqual([rows[0].words.length, rows[0].characters.length, labels.at(-1)], [2, 16, '+288']);
    assert.equal((await inspector.frame.locator('main').innerText()).match(/296/g).length, 1);
    await inspector.setOption('Rows', 'addresses');
    await inspector.reads((screen) => screen.labels[0], hex(await adapter.number('plain')));
  });

  it('draws a pointer only where the type has one', async () => {
    const inspector = await inspect(adapter, 'counted', THIRD);
    assert.deepEqual((await inspector.read()).notes, ['→ target in main()']);
  });

  it('follows a member by its name, to a struct with names', async () => {
    const inspector = await inspect(adapter, 'list', THIRD);
    await inspector.frame.getByRole('button', { name: /→ second/ }).click();
    await eventually(async () => assert.equal(await inspector.box.inputValue(), 'list->next'));
    await eventually(async () => assert.ok((await inspector.read()).values.includes('2.5')));
  });

  it('edits a member in its own type, with undo, and puts an error at the cell', async () => {
    const inspector = await inspect(adapter, 'list', THIRD);
    await inspector.read();
    await inspector.edit(1, '2.5');
    await becomes('list->weight', '2.5');
    await inspector.frame.getByRole('button', { name: 'Undo' }).click();
    await becomes('list->weight', '1.5');

    await inspector.frame.locator('.name[data-name="count"]').dblclick();
    const editor = inspector.frame.getByRole('textbox', { name: 'New value' });
    await editor.fill('70000');
    await editor.press('Enter');
    await inspector.frame.locator('.word .problem', { hasText: '70000 does not fit in 16 bits' }).waitFor();
    await editor.fill('-3');
    await editor.press('Enter');
    await becomes('first', `{id = 1, count = -3, weight = 1.5, next = ${hex(await adapter.number('&second'))}}`);
  });

  it('edits a register, and a lane of a vector register', async () => {
    for (const [register, word, check] of [
      ['$r15', 0, '$r15'],
      ['$xmm7', 1, '$xmm7.v2_int64[1]'],
    ]) {
      const inspector = await inspect(adapter, register);
      if (register === '$r15') await adapter.console('set $r15 = 1');
      await inspector.shows('length', word ? /16 bytes/ : /exactly 8 bytes/);
      await inspector.read();
      await inspector.edit(word, '0x1234');
      await eventually(async () => assert.equal(await adapter.number(check), 0x1234n));
    }
  });

  it('has a tree of fields that selects bytes, follows the cursor and edits', async () => {
    const inspector = await inspect(adapter, 'staff', { viewport: { width: 500, height: 1000 } });
    const tool = await inspector.openTool('Fields');
    await inspector.word(7).click();
    await tool.getByRole('treeitem', { name: /^zip 150 /, selected: true }).waitFor();
    await field(tool, /^age 31/).click();
    await inspector.shows('position', /^4 bytes at 0x\w+, offset 32$/);
    await tool.getByRole('tree').press('Enter');
    await tool.getByLabel('New value').fill('32');
    await tool.getByLabel('New value').press('Enter');
    await field(tool, /^age 32/).waitFor();
    await inspector.frame.getByRole('button', { name: 'Undo' }).click();
    await becomes('staff[0].age', '31');
  });

  it('is one click from floats, and one back', async () => {
    const inspector = await inspect(adapter, 'samples', THIRD);
    await inspector.frame.getByRole('button', { name: 'Show as floats' }).click();
    await inspector.reads((screen) => screen.words.slice(0, 4), ['0.5', '1.5', '-2', '8']);
    await inspector.frame.getByRole('button', { name: 'Show as giant words' }).click();
    await inspector.reads((screen) => screen.words[0], '0x3fc000003f000000');
  });

  it('never undoes off screen', async () => {
    const inspector = await inspect(adapter, 'pad', THIRD);
    await inspector.read();
    await inspector.edit(0, '9');
    await becomes('pad[0]', '9');
    await inspector.open('longer');
    await inspector.reads((screen) => BigInt(screen.words[0]), 3n);
    await inspector.press('Control+z');
    await inspector.edit(0, '5');
    await inspector.reads((screen) => BigInt(screen.words[0]), 5n);
    await inspector.press('End', 'Control+z');
    await inspector.reads((screen) => BigInt(screen.words[0]), 3n);
    assert.equal(await adapter.valueOf('pad[0]'), '9');
  });

  it('goes to an offset or an address, and gives a large size in units', async () => {
    const inspector = await inspect(adapter, 'giant', THIRD);
    await inspector.shows('length', /^up to 1 GiB$/);
    assert.match(await inspector.frame.locator('.length').getAttribute('title'), /^10737\d{5} bytes$/);
    for (const [text, offset] of [
      ['1000000', 1e6],
      ['+0x20', 32],
      [hex((await adapter.number('giant')) + 4096n), 4096],
    ]) {
      await inspector.press('Control+g');
      await inspector.frame.getByLabel('Offset or address').fill(text);
      await inspector.frame.getByLabel('Offset or address').press('Enter');
      await inspector.shows('position', new RegExp(`offset ${offset}$`));
      await inspector.frame.locator('#cursor').waitFor();
    }
  });

  it('has a context menu', async () => {
    const inspector = await inspect(adapter, 'list', NARROW);
    await inspector.read();
    const choose = async (word, ...names) => {
      await inspector.word(word).click({ button: 'right' });
      for (const name of names) await inspector.frame.getByRole('menuitem', { name }).click();
    };
    await choose(1, 'Copy Address');
    await eventually(async () => assert.equal(inspector.host.clipboard, hex(await adapter.number('&list->weight'))));
    await choose(1, 'Copy As', 'Hex string');
    await eventually(() => assert.equal(inspector.host.clipboard.trim(), '000000000000f83f'));
    await choose(0, 'What Points Here?');
    await inspector.tool.getByRole('option', { name: /list in main/ }).waitFor();
    await choose(1, 'Break on Change');
    await inspector.tool.getByRole('button', { name: 'Remove' }).click();
    await choose(0, 'View As Type…');
    await inspector.frame.locator('.overlay-type:focus').waitFor();
  });

  it('lists hits as they are found, marks them, and keeps them on cancel', async () => {
    await adapter.console('set {int} (giant + 8) = 0x21216968');
    const inspector = await inspect(adapter, 'giant', THIRD);
    const tool = await inspector.openTool('Search');
    await tool.getByLabel('Find').fill('68 69 21');
    await tool.getByLabel('Find').press('Enter');
    await tool.getByRole('option', { name: /hi!!/ }).waitFor();
    await tool.getByRole('button', { name: 'Cancel' }).click();
    await tool.getByText('Cancelled.').waitFor();
    assert.deepEqual(
      [
        await tool.getByRole('listbox').getByRole('option').count(),
        await inspector.frame.locator('.word .hit').count(),
      ],
      [1, 3],
    );
  });

  it('is loud about a freed block', async () => {
    await (await inspect(adapter, 'gone', NARROW)).shows('warning', /^Freed\./);
  });
});

describe('The inspector, as a C++ program moves', () => {
  const newAdapter = freshAdapters();

  it('keeps the frame that owns a local, even where the callee has one of that name', async () => {
    const adapter = newAdapter();
    await adapter.runTo('typed.cpp', ['ready', 'callee']);
    const inspector = await inspect(adapter, 'list', THIRD);
    await inspector.read();
    await adapter.move('continue');
    await inspector.shows('type', /^Node \* in main\(\)$/);
    await eventually(async () => assert.ok((await inspector.read()).values.includes('1.5')));
  });

  it('names return addresses, reference arguments and saved frame pointers', async () => {
    const adapter = newAdapter();
    await adapter.runTo('typed.cpp', 'callee');
    const { rows } = await (await inspect(adapter, '$sp', THIRD)).read();
    const text = rows.flatMap((row) => row.values).join('\n');
    for (const wanted of [/^person$/m, /^saved rbp$/m, /return to main\S* at typed\.cpp:\d+/])
      assert.match(text, wanted);
  });

  it('shows an overrun unasked', async () => {
    const adapter = newAdapter();
    await adapter.runTo('inspected.c', 'overrun');
    const inspector = await inspect(adapter, 'before', NARROW);
    await inspector.read();
    await adapter.move('next');
    await inspector.shows('warning', /^Overrun\. 9 bytes past the end/);
    await eventually(async () => assert.equal(await inspector.frame.locator('.neighbour .word .changed').count(), 9));
  });

  it("shows the example's overrun, where text is all that is left to go by", async () => {
    const adapter = newAdapter();
    await adapter.start(undefined, { program: compile('../../examples/overrun.c'), setupCommands: ['break 17'] });
    await adapter.stopped();
    const inspector = await inspect(adapter, 'name', NARROW);
    await inspector.read();
    await adapter.move('next');
    await inspector.shows('warning', /^Overrun\. 9 bytes past the end/);
    assert.equal(await inspector.text('length'), 'up to 24 bytes');
  });

  it('says that it is loading, and shows as stale what is not of this stop', async () => {
    const adapter = newAdapter();
    await adapter.runTo('typed.cpp', ['ready', 'end']);
    const inspector = await inspect(adapter, 'pad', THIRD);
    await inspector.read();
    const { host } = inspector;
    const [ask, held] = [host.askAdapter, []];
    host.askAdapter = (...request) => new Promise((resolve) => held.push(() => resolve(ask(...request))));
    await adapter.move('continue');
    await inspector.shows('notice', /^Loading/);
    await inspector.frame.locator('.memory.stale').waitFor();
    host.askAdapter = ask;
    for (const release of held) release();
    await inspector.frame.locator('.stopped .memory:not(.stale)').waitFor();
  });
});
