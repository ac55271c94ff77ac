import { Adapter } from '../../test/support/adapter.js';
import { megabytesOf, quantile } from './statistics.js';

/**
 * @typedef {object} Row
 * @property {string} name
 * @property {string} program A file of bench/programs. It reaches the line tagged `@ready` again and again.
 * @property {() => Promise<any>} [start] In place of a program: starts what the work is sent to, which has a `close`.
 * @property {object} [launch] Further keys for `launch`.
 * @property {Work} baseline
 * @property {Work} subject
 * @property {number} [rounds] Work of a millisecond or two needs many, for a steady median.
 * @property {() => Promise<void>} [finish] Ends whatever the work has started.
 * @property {number} [maxRatio] The target for the subject's median time over the baseline's.
 * @property {number} [maxMegabytes] The target for the peak memory of the adapter and GDB together.
 *
 * @typedef {object} Work
 * @property {string} name
 * @property {(adapter: Adapter) => Promise<any>} [prepare] Not timed. Its result goes to `run` and `check`.
 * @property {(adapter: Adapter, prepared: any) => Promise<any>} run
 * @property {(answer: any, prepared: any) => void} check Throws if the answer is wrong.
 * @property {(answer: any) => number} [timeOf] For work that times itself.
 */

/** @param {Row} row */
export async function measure({ start, baseline, subject, finish, rounds = 9, ...row }) {
  const server = await (start?.() ?? stoppedAdapter(row));
  try {
    const times = new Map([baseline, subject].map((work) => [work, []]));
    // They take turns at going first, so that a busy machine slows both alike. Round 0 only warms up.
    for (let round = 0; round <= rounds; round++) {
      for (const work of round % 2 ? [baseline, subject] : [subject, baseline]) {
        // At a new stop, nothing is left in the adapter's cache.
        await server.move?.('continue');
        const milliseconds = await time(server, work);
        if (round > 0) times.get(work).push(milliseconds);
      }
    }
    const megabytes = megabytesOf(server.process.pid, 'VmHWM');
    return { baseline: quantile(times.get(baseline), 0.5), subject: quantile(times.get(subject), 0.5), megabytes };
  } finally {
    await Promise.all([server.close(), finish?.()]);
  }
}

async function stoppedAdapter({ program, launch }) {
  const adapter = new Adapter();
  await adapter.runTo(`../../bench/programs/${program}`, 'ready', launch);
  return adapter;
}

async function time(server, { prepare, run, check, timeOf }) {
  const prepared = await prepare?.(server);
  const start = performance.now();
  const answer = await run(server, prepared);
  const milliseconds = performance.now() - start;
  await check(answer, prepared, server);
  return timeOf?.(answer) ?? milliseconds;
}
