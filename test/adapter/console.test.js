import assert from 'node:assert/strict';
import { freshAdapters, sharedStop } from '../support/adapter.js';

describe('the console', () => {
  let adapter;
  sharedStop('names.c', 'ready', (shared) => (adapter = shared));
  const newAdapter = freshAdapters();

  for (const [line, expected] of [
    ['p', /^0x[\da-f]+/],
    ['p->next', /^0x0$/],
    ['b * 2', /^42$/],
    ['i = 3', /^3$/],
    ['list', /^77$/],
    ['x + 1', /^6$/],
    ['1 + 2', /^3$/],
    ['!b', /^0$/],
    ['p x', /^\$\d+ = 5$/],
    ['p *q', /^\$\d+ = 21$/],
    ['p -1', /^\$\d+ = -1$/],
    ['p/x b', /^\$\d+ = 0x15$/],
    ['p (char)b', /^\$\d+ = 21 /],
    ['b main', /^Breakpoint \d+ at/],
    ['i r', /^rax/],
    ['x/d q', /:\t21$/],
    ['bt', /^#0 +main/],
    ['-exec list', /int main/],
    ['> b', /Breakpoint \d+ at/],
    ['shell printf a', /^a$/],
  ]) {
    it(`runs ${line}`, async () => assert.match(await adapter.console(line), expected));
  }

  it("gives GDB's reason for a failure", async () => {
    await assert.rejects(adapter.console('info frobs'), /Undefined info command: "frobs"/);
    await assert.rejects(adapter.console('frobs'), /No symbol "frobs"/);
  });

  it('prints all of a value with xx, and only its own bytes in the last word', async () => {
    const address = await adapter.number('&bytes');
    const [heading, , ...rows] = (await adapter.console('xx bytes')).split('\n');
    assert.equal(heading, `bytes: 19 bytes at 0x${address.toString(16)} (type)`);
    assert.deepEqual(rows, [
      `0x${address.toString(16)}: 0x0807060504030201 0x100f0e0d0c0b0a09`,
      `0x${(address + 16n).toString(16)}: 0x001211`,
    ]);
  });

  it('stays in control after a command that resumes the program', async () => {
    const stepper = newAdapter();
    await stepper.runTo('steps.c', 'call', { args: ['spin'], setupCommands: ['alias go = continue'] });
    await stepper.console('next');
    await stepper.stopped();
    stepper.assertAt('loop');
    for (const command of ['c', 'go']) {
      await stepper.console(command);
      await stepper.request('pause', { threadId: stepper.stop.threadId });
      assert.equal((await stepper.stopped()).reason, 'pause');
    }
  });
});
