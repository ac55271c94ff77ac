// A browser is slow to start, so importing this file starts one for the whole mocha run.
import assert from 'node:assert/strict';
import { launchChromium } from '../../support/chromium.js';
import { Host } from './host.js';

let browser;
const hosts = [];

before('start the browser', async () => (browser = await launchChromium()));
after('stop the browser', () => browser?.close());

afterEach('close the inspectors', async () => {
  const closing = hosts.splice(0);
  await Promise.all(closing.map(({ page }) => page.close()));
  assert.deepEqual(
    closing.flatMap(({ errors }) => errors),
    [],
  );
});

/** Opens an inspector on a stopped adapter, for the length of a test. Its `host` has the clipboard and file dialogs. */
export function inspect(adapter, expression, options) {
  return hosts[hosts.push(new Host(adapter, expression)) - 1].open(browser, options);
}
