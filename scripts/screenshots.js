// Photographs the real editor, stopped in an example with the inspector open, for the README.
import { join } from 'node:path';
import { runTo, variable } from '../test/editor/support/debugging.js';
import { inspect } from '../test/editor/support/inspector.js';
import { launchEditor } from '../test/editor/support/launch.js';
import { build, examples } from './support/artifacts.js';
import { ensureEditor } from './support/editor-server.js';
import { root } from './support/run.js';

ensureEditor();
build();
const { workbench, close } = await launchEditor(examples, {
  viewport: { width: 1600, height: 800 },
  deviceScaleFactor: 1.5,
  settings: {
    'editor.fontFamily': 'DejaVu Sans Mono',
    'editor.fontSize': 13,
    'breadcrumbs.enabled': false,
    'editor.stickyScroll.enabled': false,
  },
});
try {
  const { page } = workbench;
  await runTo(workbench, 'packet.c', 'printf(');
  await variable(workbench, 'packet').waitFor();
  await workbench.runCommand('View: Toggle Panel Visibility');
  await workbench.openFile('packet.c', 'enum');
  const inspector = await inspect(workbench, 'packet');
  await workbench.runCommand('Increase Editor Width');
  await inspector.read();
  await inspector.endMark.waitFor();
  await page.mouse.move(0, 0);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await inspector.frame.locator(`body.vscode-${colorScheme}`).waitFor();
    await page.screenshot({ path: join(root, 'media', `inspector-${colorScheme}.png`), animations: 'disabled' });
  }
} finally {
  await close();
}
