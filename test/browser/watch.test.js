import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';
import { inspect } from './support/inspectors.js';

describe("The inspector's data breakpoints", () => {
  const newAdapter = freshAdapters();

  it('are listed, outlast the view, stop the program and can be removed', async () => {
    const adapter = newAdapter();
    await adapter.runTo('stops.c', ['all', 'last']);
    const inspector = await inspect(adapter, 'total');
    const tool = await inspector.openTool('Break');
    await tool.getByRole('button', { name: 'Break on all 4 bytes' }).click();
    const listed = tool.getByRole('button', { name: /^4 bytes at 0x\w+, on a change$/ });
    await listed.waitFor();
    await inspector.host.reload();
    await listed.waitFor();
    assert.match((await adapter.move('continue')).text, /from 0x00000000 to 0x00000001$/);

    await tool.getByRole('button', { name: 'Remove' }).click();
    await listed.waitFor({ state: 'detached' });
    await adapter.move('continue');
    adapter.assertAt('last');

    await inspector.open('1.5');
    await tool.getByRole('button', { name: 'Break on all 8 bytes' }).click();
    assert.match(await tool.getByRole('alert').textContent(), /not in memory/);
  });
});
