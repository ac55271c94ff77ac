import { chromium } from 'playwright-core';
import { findOnPath } from '../../scripts/support/run.js';
import { PATIENCE_MS } from './eventually.js';

const OFFLINE_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--no-first-run',
];

export function launchChromium() {
  return chromium.launch({ executablePath: findOnPath('chromium'), args: OFFLINE_FLAGS });
}

export async function openPage(browser, options) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(PATIENCE_MS);
  // tsx wraps named functions in this helper, also inside those that a test sends to the page as text.
  await page.addInitScript('globalThis.__name ??= (wrapped) => wrapped;');
  return page;
}
