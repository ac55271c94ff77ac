import assert from 'node:assert/strict';
import { once } from 'node:events';
import { withDeadline } from '../../src/mi/cancellation.ts';
import { GdbError } from '../../src/mi/errors.ts';
import { Gdb } from '../../src/mi/gdb.ts';
import { GdbProcess } from '../../src/mi/process.ts';

describe('a conversation with GDB', () => {
  let gdb;
  beforeEach(async () => {
    gdb = new Gdb(await GdbProcess.start('gdb', ['--nx'], process.env));
    await gdb.settle();
  });
  afterEach(() => gdb.close());

  it('gives each pipelined command its own answer', async () => {
    const numbers = Array.from({ length: 500 }, (_, index) => index);
    const answers = await Promise.allSettled(numbers.map((n) => gdb.console(`output ${n} / ${n % 2}`)));
    assert.deepEqual(
      answers.map(({ value, reason }) => value ?? (reason instanceof GdbError && reason.message)),
      numbers.map((n) => (n % 2 ? String(n) : 'Division by zero')),
    );
  });

  it('fails open and later commands when GDB dies', async () => {
    const died = once(gdb, 'died');
    const open = [gdb.console('python import os; os.write(2, b"farewell"); os._exit(3)'), gdb.console('output 1')];
    await Promise.all(open.map((command) => assert.rejects(command, /exited with code 3.*farewell/)));
    await died;
    await assert.rejects(gdb.console('output 1'), /exited with code 3/);
  });

  it('interrupts a command at its time limit, and spares those behind it', async () => {
    const endless = gdb.console('python while True: pass', { timeLimitMs: 200 });
    const innocent = gdb.console('output 6 * 7', { timeLimitMs: 100_000 });
    await assert.rejects(endless, /did not answer within 0.2 s/);
    assert.equal(await innocent, '42');
  });

  it('gets GDB back after a deadline, however many endless commands were sent', async () => {
    const endless = () => gdb.console('python while True: pass');
    await assert.rejects(
      withDeadline(100, () => Promise.all([endless(), endless(), endless()])),
      /did not answer/,
    );
    assert.equal(await gdb.console('output 1'), '1');
  });
});
