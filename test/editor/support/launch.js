import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { packExtension } from '../../../scripts/support/artifacts.js';
import { serveEditor } from '../../../scripts/support/editor-server.js';
import { launchChromium, openPage } from '../../support/chromium.js';
import { PATIENCE_MS } from '../../support/eventually.js';
import { Workbench } from './workbench.js';

const TEST_SETTINGS = {
  // Without the GPU, the terminal's text is in the DOM.
  'terminal.integrated.gpuAcceleration': 'off',
  'window.autoDetectColorScheme': true,
  'editor.minimap.enabled': false,
};

/** Packages the extension, installs it in a new editor and shows `folder` there, in Chromium. */
export async function launchEditor(folder, { settings, asksForTrust, ...pageOptions } = {}) {
  const profile = mkdtempSync(join(tmpdir(), 'giantword-editor-'));
  let server, browser;

  async function close() {
    await browser?.close();
    await server?.stop();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }

  try {
    const password = randomUUID();
    const vsix = packExtension(profile);
    server = await serveEditor({ profile, vsix, password, asksForTrust, settings: { ...TEST_SETTINGS, ...settings } });
    browser = await launchChromium();
    const page = await openPage(browser, {
      viewport: { width: 1600, height: 900 },
      colorScheme: 'dark',
      ...pageOptions,
    });

    await page.request.post(`${server.origin}/login`, { form: { password } });
    await page.goto(server.urlFor(folder));
    await page
      .locator('.explorer-folders-view .monaco-list-row')
      .first()
      .waitFor({ timeout: 3 * PATIENCE_MS });
    return { workbench: new Workbench(page, folder), close };
  } catch (error) {
    await close();
    throw error;
  }
}
