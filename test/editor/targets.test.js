import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/eventually.js';
import { gcore } from '../support/service.js';
import { pressDebugButton, resetDebugging, runTo, waitForSessionEnd } from './support/debugging.js';
import { inspect } from './support/inspector.js';
import { workbench } from './support/shared-workbench.js';
import { KEYSTROKE } from './support/workbench.js';

const KEY = ['1', '2', '3'].map((digit) => `0x${digit.repeat(16)}`);

describe('Other targets in the editor', () => {
  const program = () => join(workbench.folder, 'build/waiter');
  const mainFrame = () => workbench.page.locator('.debug-call-stack .stack-frame', { hasText: 'waiter.c' });
  let waiter;

  beforeEach(() => resetDebugging(workbench));
  after(async () => {
    waiter?.kill('SIGKILL');
    await resetDebugging(workbench);
    await runTo(workbench, 'waiter.c', 'key[i] =', 'Debug the open file');
    await resetDebugging(workbench);
  });

  it('attaches to a process from the picker, and leaves it running', async () => {
    waiter = spawn(program());
    await once(waiter.stdout, 'data');
    await workbench.debug('Pick a process');
    await workbench.page.locator('.quick-input-title', { hasText: 'Attach to Process' }).waitFor();
    await workbench.choose(String(waiter.pid), 'waiter');
    await mainFrame().waitFor();
    await (await inspect(workbench, 'key')).reads(({ words }) => words, KEY);

    await pressDebugButton(workbench, 'Disconnect');
    await waitForSessionEnd(workbench);
    assert.match(readFileSync(`/proc/${waiter.pid}/status`, 'utf8'), /State:\s+[SR].*TracerPid:\s+0/s);
  });

  it('opens a core file at its fault, and says why it cannot run', async () => {
    copyFileSync(gcore(program()), join(workbench.folder, 'core'));
    await workbench.debug('Open the core');
    // If VS Code happens to fetch the stack twice, it shows the exception only once the frame is chosen again.
    await eventually(async () => {
      await mainFrame().click();
      await workbench.page.locator('.exception-widget', { hasText: 'at address 0x8: not mapped' }).waitFor(KEYSTROKE);
    });
    await (await inspect(workbench, 'key')).reads(({ words }) => words, KEY);
    await pressDebugButton(workbench, 'Continue');
    await workbench.notification('is a snapshot, so it cannot run').waitFor();
    await workbench.runCommand('Notifications: Clear All Notifications');
  });
});
