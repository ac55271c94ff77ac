import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resetDebugging, runTo, setBreakpoint } from './support/debugging.js';
import { workbench } from './support/shared-workbench.js';

const program = '${workspaceFolder}/build/tally';
const THEIRS = [
  {
    program,
    MIMode: 'gdb',
    environment: [],
    externalConsole: false,
    setupCommands: [{ text: 'echo', description: 'a' }],
    linux: { miDebuggerPath: 'gdb' },
  },
  { target: program, arguments: 'a b', valuesFormatting: 'parseText', autorun: [] },
  {
    request: 'attach',
    program,
    gdb: 'gdb',
    target: { port: '2345' },
    environment: { A: null },
    sourceFileMap: { '/a': { editorPath: '/b' } },
  },
  { program, misspelt: true },
].map((keys, index) => ({ type: 'giantword', request: 'launch', name: `Theirs ${index}`, ...keys }));

describe('Switching to Giantword', () => {
  const launchJson = () => join(workbench.folder, '.vscode/launch.json');
  let original;

  before(() => (original = readFileSync(launchJson())));
  after(async () => {
    await resetDebugging(workbench);
    writeFileSync(launchJson(), original);
    await runTo(workbench, 'tally.c', 'tag: ready', 'Debug the open file');
    await resetDebugging(workbench);
  });

  it("leaves no squiggle on another debugger's keys, and debugs", async () => {
    writeFileSync(launchJson(), JSON.stringify({ version: '0.2.0', configurations: THEIRS }, null, 1));
    await workbench.openFile('.vscode/launch.json');
    await workbench.runCommand('View: Focus Problems (Errors, Warnings, Infos)');
    const problems = workbench.page.locator('.markers-panel .marker-message-line');
    await problems.filter({ hasText: 'misspelt' }).waitFor();
    assert.equal(await problems.count(), 1);
    await runTo(workbench, 'tally.c', 'tag: ready', 'Theirs 0');
    await resetDebugging(workbench);
  });

  it("offers the workspace's executables at F5 when there is no launch.json", async () => {
    rmSync(launchJson());
    await workbench.page.locator('.debug-viewlet .welcome-view-content', { hasText: 'Run and Debug' }).waitFor();
    await setBreakpoint(workbench, 'tally.c', 'tag: ready');
    await workbench.page.keyboard.press('F5');
    await workbench.page.locator('.quick-input-title', { hasText: 'Debug an Executable' }).waitFor();
    await workbench.choose('tally', 'build/tally');
    await workbench.page.locator('.monaco-editor .debug-top-stack-frame-line').waitFor();
  });
});
