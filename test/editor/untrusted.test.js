import assert from 'node:assert/strict';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/programs.js';
import { launchEditor } from './support/launch.js';

describe('A workspace that is not trusted', () => {
  it('has its scripts checked, but not by the GDB that it names', async function () {
    this.timeout(180_000);
    const folder = scratchFolder();
    const [gdbPath, mark] = [join(folder, 'gdb'), join(folder, 'ran')];
    mkdirSync(join(folder, '.vscode'));
    writeFileSync(join(folder, '.vscode/settings.json'), JSON.stringify({ 'giantword.gdbPath': gdbPath }));
    writeFileSync(gdbPath, `#!/bin/sh\ntouch ${mark}\nexec gdb "$@"\n`, { mode: 0o755 });
    writeFileSync(join(folder, 'typo.gdb'), 'brak main\n');

    const settings = { 'security.workspace.trust.startupPrompt': 'never' };
    const { workbench, close } = await launchEditor(folder, { settings, asksForTrust: true });
    try {
      await workbench.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor();
      await workbench.openFile('typo.gdb');
      await workbench.page.locator('.squiggly-error').waitFor();
      assert.equal(existsSync(mark), false);
    } finally {
      await close();
    }
  });
});
