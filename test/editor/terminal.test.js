import { resetDebugging, waitForSessionEnd } from './support/debugging.js';
import { workbench } from './support/shared-workbench.js';

describe('The integrated terminal', () => {
  after(() => resetDebugging(workbench));

  it("carries typing to the program's standard input", async () => {
    await workbench.openFile('reverse.c');
    await workbench.runCommand('Debug: Start Debugging');
    await workbench.terminal.filter({ hasText: 'Say something:' }).waitFor();
    await workbench.typeInTerminal('giant words');
    await workbench.terminal.filter({ hasText: 'sdrow tnaig' }).waitFor();
    await waitForSessionEnd(workbench);
  });
});
