// An editor is slow to start, so importing this file starts one for the whole mocha run.
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchEditor } from './launch.js';
import { createWorkspace } from './workspace.js';

const START_TIMEOUT_MS = 180_000;

export let workbench;
let folder, close;

before('start the editor', async function () {
  this.timeout(START_TIMEOUT_MS);
  folder = createWorkspace();
  ({ workbench, close } = await launchEditor(folder));
});

afterEach('photograph a failure', async function () {
  if (this.currentTest.state !== 'failed') return;
  const path = join(tmpdir(), `giantword-${this.currentTest.title.replace(/\W+/g, '-')}.png`);
  await workbench.page.screenshot({ path });
  console.log(`      The screen at that moment: ${path}`);
});

after('stop the editor', async () => {
  await close?.();
  if (folder) rmSync(folder, { recursive: true });
});
