import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import {
  cancellable,
  CancelSignal,
  currentSignal,
  uncancellable,
  untilAborted,
  withDeadline,
} from '../../src/mi/cancellation.ts';

describe('cancellation', () => {
  it('gives overlapping work each its own signal, across waits', async () => {
    const signals = [new CancelSignal(), new CancelSignal()];
    const shared = setImmediate();
    const look = async () => (await shared, currentSignal());
    const seen = await Promise.all(
      signals.map((signal) => cancellable(signal, async () => [await look(), await uncancellable(look), await look()])),
    );
    seen.forEach(([before, without, after], index) =>
      assert.ok(before === signals[index] && without === undefined && after === signals[index]),
    );
    assert.equal(currentSignal(), undefined);
  });

  it('meets deadlines in their own order, and spares work that has ended', async () => {
    const [ended, expired] = [new CancelSignal(), []];
    await cancellable(ended, async () => {}, 1);
    const stuck = (ms) =>
      withDeadline(ms, () => untilAborted(new Promise(() => {}))).catch(({ message }) => expired.push(message));
    await Promise.all([400, 2, 200].map(stuck));
    assert.deepEqual(
      expired,
      [0.002, 0.2, 0.4].map((seconds) => `GDB did not answer within ${seconds} s.`),
    );
    assert.equal(ended.aborted, false);
  });
});
