import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from '../support/eventually.js';
import { pressDebugButton, resetDebugging, runTo, setBreakpoint, variable } from './support/debugging.js';
import { inspectorOf } from './support/inspector.js';
import { launchEditor } from './support/launch.js';

const LONE = {
  'lone.c':
    '#include <unistd.h>\nint total = 5;\nint main(void) {\n  int answer = 42;\n  total++; // ready\n  pause();\n}\n',
  'lone.cpp': '#include <string>\nint main() {\n  std::string answer = "a";\n  return 0; // ready\n}\n',
  'lone.rs': 'fn main() {\n    let answer = 42;\n    println!("{answer}"); // ready\n}\n',
  'lone.f90': 'program lone\n  integer :: answer = 42\n  print *, answer ! ready\nend program\n',
  'broken.c': 'int main(void) {\n  return undeclared;\n}\n',
  'start.s': '.globl main\nmain:\n  ret # ready\n',
};

describe('The first five minutes, in a new editor with no launch.json', () => {
  const folder = mkdtempSync(join(tmpdir(), 'giantword-first-'));
  let workbench, close, page;
  const stopped = () => page.locator('.monaco-editor .debug-top-stack-frame-line').waitFor();

  before(async function () {
    this.timeout(180_000);
    for (const [name, text] of Object.entries(LONE)) writeFileSync(join(folder, name), text);
    ({ workbench, close } = await launchEditor(folder, { viewport: { width: 1500, height: 900 } }));
    ({ page } = workbench);
  });
  afterEach(async function () {
    if (this.currentTest.state === 'failed')
      await page.screenshot({ path: join(tmpdir(), `giantword-${this.currentTest.title.replace(/\W+/g, '-')}.png`) });
    await resetDebugging(workbench);
  });
  after(async () => {
    await close?.();
    rmSync(folder, { recursive: true });
  });

  for (const name of ['lone.c', 'lone.cpp', 'lone.rs', 'lone.f90']) {
    it(`builds and debugs ${name} at F5, with Locals open`, async () => {
      await runTo(workbench, name, 'ready');
      await variable(workbench, 'answer').waitFor();
    });
  }

  it("puts the compiler's errors in Problems", async () => {
    await workbench.openFile('broken.c');
    await page.keyboard.press('F5');
    await page.locator('.markers-panel .monaco-list-row', { hasText: /undeclared.*Ln 2, Col 10/ }).waitFor();
  });

  it('takes a breakpoint in an assembly file', () => setBreakpoint(workbench, 'start.s', 'ready'));

  it("opens the inspector from a variable's own icon, and shows a dead process's bytes as stale", async () => {
    await runTo(workbench, 'lone.c', 'ready');
    const row = page.locator('.debug-variables .monaco-list-row', { hasText: 'answer' });
    await row.hover();
    await row.getByRole('button', { name: /^Inspect Memory/ }).click();
    const inspector = await inspectorOf(workbench, 'answer');
    await inspector.open('total');
    await inspector.reads((screen) => screen.words, ['0x00000005']);
    await workbench.runCommand('Remove All Breakpoints');
    await pressDebugButton(workbench, 'Restart');
    await inspector.shows('notice', /is running/);
    await inspector.frame.locator('.memory.stale').waitFor();
  });

  it('lists the locals at its key', async () => {
    await runTo(workbench, 'lone.c', 'ready');
    await page.keyboard.press('Control+Alt+m');
    await page.locator('.quick-input-list .monaco-list-row', { hasText: /answer.*42/ }).click();
    await inspectorOf(workbench, 'answer');
  });

  it("runs the walkthrough's sample", async () => {
    await workbench.runCommand('Giantword: Debug the Sample');
    await variable(workbench, 'packet').waitFor();
  });

  it("takes a project's only executable, remembers a choice among several, and writes it to launch.json", async () => {
    writeFileSync(join(folder, 'CMakeLists.txt'), '');
    mkdirSync(join(folder, 'build'));
    const add = (name) => execFileSync('gcc', ['-g', 'lone.c', '-o', `build/${name}`], { cwd: folder });
    add('first');
    await runTo(workbench, 'lone.c', 'ready');
    await resetDebugging(workbench);

    rmSync(join(folder, 'build/first'));
    ['second', 'third'].forEach(add);
    await setBreakpoint(workbench, 'lone.c', 'ready');
    await page.keyboard.press('F5');
    await page.locator('.quick-input-title', { hasText: 'Debug an Executable' }).waitFor();
    await workbench.choose('second', 'build/second');
    await stopped();
    await resetDebugging(workbench);
    await runTo(workbench, 'lone.c', 'ready');
    await resetDebugging(workbench);

    await workbench.openFile('lone.c');
    await workbench.runCommand('View: Show Run and Debug');
    await page.getByText('create a launch.json file').click();
    await eventually(() =>
      assert.match(
        readFileSync(join(folder, '.vscode/launch.json'), 'utf8'),
        /"program": "\$\{workspaceFolder\}\/build\/second"/,
      ),
    );
    await runTo(workbench, 'lone.c', 'ready');
  });
});
