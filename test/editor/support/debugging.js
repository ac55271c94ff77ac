import { eventually } from '../../support/eventually.js';
import { KEYSTROKE } from './workbench.js';

const toolbar = ({ page }) => page.locator('.debug-toolbar');

/** Sets the only breakpoint of a file, on the first line that holds `text`. */
export async function setBreakpoint(workbench, file, text) {
  const { page } = workbench;
  await workbench.openFile(file, text);
  // F9 does nothing until the editor has learnt which languages take breakpoints.
  await eventually(async () => {
    await page.keyboard.press('F9');
    await page.locator('.monaco-editor .codicon-debug-breakpoint').waitFor(KEYSTROKE);
  });
}

/** Presses F5 and waits for the program to stop on the first line of `file` that holds `text`. */
export async function runTo(workbench, file, text, configuration) {
  await setBreakpoint(workbench, file, text);
  await (configuration ? workbench.debug(configuration) : workbench.page.keyboard.press('F5'));
  await workbench.page.locator('.monaco-editor .debug-top-stack-frame-line').waitFor();
}

/** Presses a button of the debug toolbar, such as "Step Over". */
export async function pressDebugButton(workbench, name) {
  await toolbar(workbench).getByRole('button', { name }).first().click();
}

export async function typeInDebugConsole(workbench, line) {
  await workbench.runCommand('Debug Console: Focus on Debug Console View');
  await workbench.page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
  await workbench.page.keyboard.insertText(line);
  await workbench.page.keyboard.press('Enter');
}

export async function waitForSessionEnd(workbench) {
  await toolbar(workbench).waitFor({ state: 'hidden' });
}

export function variable({ page }, name) {
  return page.locator('.debug-variables .monaco-list-row .name').getByText(new RegExp(`^${name}\\b`));
}

/** Leaves the workbench with no debug session, breakpoint or open editor. */
export async function resetDebugging(workbench) {
  if (await toolbar(workbench).isVisible()) await pressDebugButton(workbench, /^(Stop|Disconnect)/);
  await waitForSessionEnd(workbench);
  await workbench.runCommand('Remove All Breakpoints');
  await workbench.runCommand('View: Close All Editors');
  await workbench.page.locator('.tab').first().waitFor({ state: 'detached' });
}
