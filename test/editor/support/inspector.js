import assert from 'node:assert/strict';
import { eventually } from '../../support/eventually.js';
import { Inspector } from '../../support/inspector.js';

/** Opens an inspector with the command, as a user would. */
export async function inspect(workbench, expression) {
  await workbench.runCommand('Giantword: Inspect Memory');
  await workbench.answer('Inspect Memory', expression);
  return inspectorOf(workbench, expression);
}

/** The inspector that is in sight, once it shows this expression. */
export async function inspectorOf({ page }, expression) {
  const inspector = new Inspector(
    page,
    page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame'),
  );
  await eventually(async () => assert.equal(await inspector.box.inputValue(), expression));
  return inspector;
}
