import { chromium } from 'playwright-core';
import { findOnPath } from '../../scripts/support/run.js';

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
