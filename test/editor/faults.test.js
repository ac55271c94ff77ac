import { execFileSync } from 'node:child_process';
import { resetDebugging, variable } from './support/debugging.js';
import { inspectorOf } from './support/inspector.js';
import { workbench } from './support/shared-workbench.js';

describe("A sanitizer's report in the editor", () => {
  before(async () => {
    execFileSync('gcc', ['-g', '-fsanitize=address', 'checked.c', '-o', 'build/checked'], { cwd: workbench.folder });
    await workbench.openFile('checked.c');
    await workbench.debug('Debug the open file');
  });
  after(() => resetDebugging(workbench));

  it("pops up on the user's line, and offers the address to the inspector", async () => {
    const { page } = workbench;
    await page.locator('.exception-widget', { hasText: 'heap-buffer-overflow' }).waitFor();
    await page.locator('.tab.active', { hasText: 'checked.c' }).waitFor();
    await variable(workbench, 'counter').waitFor();
    const row = page.locator('.debug-variables .monaco-list-row', { hasText: '(faulty address)' });
    await row.hover();
    await row.getByRole('button', { name: /^Inspect Memory/ }).click();
    const [address] = /0x\w+/.exec(await page.locator('.exception-widget .description').textContent());
    await (await inspectorOf(workbench, address)).read();
  });

  it('completes a local first in the Debug Console', async () => {
    const { page } = workbench;
    await workbench.runCommand('Debug Console: Focus on Debug Console View');
    await page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
    await page.keyboard.insertText('print c');
    await page.keyboard.press('Control+Space');
    await page.locator('.suggest-widget .monaco-list-row.focused', { hasText: 'counter' }).waitFor();
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await page.locator('.repl .monaco-list-row', { hasText: '$1 = 4' }).waitFor();
  });
});
