import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { eventually } from '../support/eventually.js';
import { lineOf, sourceOf } from '../support/programs.js';
import { inspect } from './support/inspectors.js';

describe('The Heap tool and Points Here', () => {
  let adapter;
  sharedStop('holders.cpp', [], (started) => (adapter = started), { trackAllocations: true });
  const option = (tool, name) => tool.getByRole('option', { name });

  it('opens a class to its blocks, a page at a time, and a block in the grid', async () => {
    const inspector = await inspect(adapter, 'table');
    const tool = await inspector.openTool('Heap');
    await tool.getByRole('combobox', { name: 'Group' }).selectOption({ label: 'by C++ class' });
    await option(tool, /250 × Disc/).click();
    await tool.getByRole('button', { name: 'Next' }).click();
    await tool.getByText('101 to 200 of 250').waitFor();
    const address = `0x${(await adapter.number('shapes[150]')).toString(16)}`;
    await option(tool, address).click();
    await inspector.shows('start', new RegExp(address));
    await inspector.shows('length', /exactly 24 bytes/);
    await tool.getByText('101 to 200 of 250').waitFor();
  });

  it('links to the line that allocated a block', async () => {
    const inspector = await inspect(adapter, 'table[2].data');
    const line = lineOf('holders.cpp', 'wanted');
    await inspector.shows('evidence', new RegExp(`allocated at holders.cpp:${line}\\.`));
    await inspector.frame.getByRole('link', { name: `holders.cpp:${line}` }).click();
    await eventually(() => assert.deepEqual(inspector.host.opened, { path: sourceOf('holders.cpp'), line }));
  });

  it('lists what points at a value, and follows a block back to its own holder', async () => {
    const inspector = await inspect(adapter, 'own');
    const tool = await inspector.openTool('Points Here');
    await option(tool, /global\s+table\[2\]\.data → \+40/).waitFor();
    await option(tool, /block\s+Disc of 24 bytes/)
      .getByText('Disc')
      .click();
    await option(tool, /global\s+shapes\[7\]/).waitFor();
  });
});

describe('The Heap tool on a corrupt heap', () => {
  const newAdapter = freshAdapters();

  it('shows the header with the block before it', async () => {
    const adapter = newAdapter();
    await adapter.runTo('heap-shapes.cpp', 'corrupt', { flags: ['-g', '-w'] });
    const inspector = await inspect(adapter, 'first.start');
    await (
      await inspector.openTool('Heap')
    )
      .getByRole('button', { name: /The block before it has 5000 bytes/ })
      .click();
    await inspector.shows('start', new RegExp((await adapter.number('overflowing.start')).toString(16)));
  });
});
