import { once } from 'node:events';
import { descendantsOf } from '../../test/support/processes.js';
import { judge, line } from '../support/report.js';
import { megabytesOf, quantile } from '../support/statistics.js';
import { BARE, CDT_NAME, OURS, RAW_MI } from './contenders.js';

/** A contender fails if one action takes longer than this, and has done enough rounds once they add up to it. */
const PATIENCE_MS = Number(process.env.BENCH_PATIENCE_S ?? 20) * 1000;
const FEWEST_ROUNDS = 5;
/** Memory counts as flat if its least in the last quarter of the steps is no more than this above that in the second. */
const FLAT_MEGABYTES = 3;
/** The target where raw MI is too slow for the scene's own. */
const OVER_RAW_MI = 1.5;

/** Runs one scene through every contender, in turns, prints the figures and returns whether the targets were met. */
export async function compare(scene, contenders) {
  console.log(`\n${scene.name}`);
  const entrants = Object.entries(contenders)
    .filter(([name]) => name !== BARE || scene.hasBareAdapter)
    .map(([name, start]) => ({ name, start, times: [], warmUpMs: 0, preparingMs: 0, failure: scene.without?.[name] }));
  try {
    // Each goes first in turn, so that a busy machine slows all alike. With many rounds, the first tenth warms up.
    const warmUp = Math.ceil((scene.rounds - 1) / 10);
    const isIn = (entrant) => !entrant.failure && !isDone(scene, entrant);
    for (let round = 0; entrants.some(isIn); round++) {
      const first = round % entrants.length;
      for (const entrant of [...entrants.slice(first), ...entrants.slice(0, first)].filter(isIn)) {
        const isWarm = round >= warmUp || entrant.warmUpMs + entrant.preparingMs > PATIENCE_MS / 4;
        await runRound(scene, entrant, isWarm).catch(({ code, message }) => {
          entrant.failure = code === 'ERR_ASSERTION' ? 'a wrong answer' : message.split('\n')[0].slice(0, 100);
          return stop(entrant);
        });
      }
    }
    return [...entrants.map(report), ...judgeTargets(scene, entrants), ...(await judgeMemory(scene, entrants))].every(
      Boolean,
    );
  } finally {
    await Promise.all(entrants.map(stop));
  }
}

function isDone({ rounds }, { times, preparingMs }) {
  const spent = times.reduce((sum, time) => sum + time, preparingMs);
  return times.length === rounds || (times.length >= FEWEST_ROUNDS && spent > PATIENCE_MS);
}

async function runRound(scene, entrant, counts) {
  const place = scene.place();
  const isRelaunched = scene.timesLaunch || scene.startsAfresh;
  let start = performance.now();
  if (!entrant.driver) {
    entrant.driver = entrant.start(scene.delayMs);
    await inTime(entrant.driver.launch(place));
    if (!isRelaunched && !scene.keepsBreakpoint) await inTime(entrant.driver.clearBreakpoints());
  }
  const { driver } = entrant;
  const preparingSince = performance.now();
  const prepared = scene.prepare && (await inTime(scene.prepare(driver)));
  entrant.preparingMs += performance.now() - preparingSince;
  if (!scene.timesLaunch) start = performance.now();
  const answer = await inTime(scene.run(driver, prepared));
  if (counts) entrant.times.push(performance.now() - start);
  else entrant.warmUpMs += performance.now() - start;
  scene.check(answer, driver);
  if (counts && isDone(scene, entrant)) entrant.peak = megabytesOf(driver.process.pid, 'VmHWM').total;
  if (isRelaunched) await stop(entrant);
}

function inTime(work) {
  let timer;
  const late = new Promise(
    (_, reject) => (timer = setTimeout(reject, PATIENCE_MS, new Error(`over ${PATIENCE_MS / 1000} s`))),
  );
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

async function stop(entrant) {
  const child = entrant.driver?.process;
  entrant.driver = undefined;
  if (!child || child.exitCode !== null || child.signalCode !== null) return;
  for (const { pid } of [...descendantsOf(child.pid), child]) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It has gone with its parent.
    }
  }
  await once(child, 'exit');
}

function report({ name, times, failure, peak }) {
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(times, share)?.toFixed(times[0] < 100 ? 1 : 0));
  line(
    name,
    failure ?? `${median.padStart(6)} ms  (${low} to ${high})`.padEnd(32) + `${peak.toFixed(0).padStart(4)} MB`,
  );
  return !failure || !name.startsWith(OURS);
}

function judgeTargets({ targets = [] }, entrants) {
  const medianOf = (name) =>
    entrants.flatMap((each) => (each.name === name && !each.failure ? quantile(each.times, 0.5) : []));
  return targets.map(({ of = OURS, peers, ratio: target, yieldsToRawMi }) => {
    const isAnySlow = entrants.some(({ name, failure }) => peers.includes(name) && failure?.startsWith('over'));
    const times = [...peers.flatMap(medianOf), ...(isAnySlow ? [PATIENCE_MS] : [])];
    const fastest = times.length > 0 ? Math.min(...times) : NaN;
    const [ours = Infinity] = medianOf(of);
    const peer = peers.find((name) => medianOf(name)[0] === fastest) ?? 'the time limit';
    const over = (name, time) => `${(ours / time).toFixed(2)}, ${of} over ${name}`;
    const [raw = 0] = medianOf(RAW_MI);
    if (!yieldsToRawMi || Math.min(ours, raw) / fastest <= target)
      return judge('ratio', over(peer, fastest), ours / fastest, target);
    line('ratio', `${over(peer, fastest)}; raw MI takes ${(raw / fastest).toFixed(2)}, and itself misses ${target}`);
    for (const bare of medianOf(BARE)) line('floor', `${(bare / raw).toFixed(2)}, ${BARE} over raw MI`);
    return judge('ratio', over(RAW_MI, raw), ours / raw, OVER_RAW_MI);
  });
}

async function judgeMemory(scene, entrants) {
  const [ours, cdt] = [OURS, CDT_NAME].map((name) => entrants.find((each) => each.name === name && each.driver));
  if (scene.maxMegabytes && ours) return [judge('memory', `${ours.peak.toFixed(0)} MB`, ours.peak, scene.maxMegabytes)];
  if (!scene.steadySteps || !ours) return [];
  const resident = ({ driver }) => megabytesOf(driver.process.pid, 'VmRSS').total;
  const sizes = [resident(ours)];
  for (let step = 1; step <= scene.steadySteps; step++) {
    await runRound(scene, ours, false);
    if (step % (scene.steadySteps / 20) === 0) sizes.push(resident(ours));
  }
  const ratio = cdt ? sizes[0] / resident(cdt) : undefined;
  // The garbage collector makes a sawtooth of it.
  const [early, late] = [sizes.slice(6, 11), sizes.slice(16)].map((quarter) => Math.min(...quarter));
  const growth = late - early;
  return [
    !cdt || judge('memory at a stop', `${ratio.toFixed(2)} of cdt's ${resident(cdt).toFixed(0)} MB`, ratio, 1),
    judge(
      `over ${scene.steadySteps} steps`,
      `from ${early.toFixed(0)} to ${late.toFixed(0)} MB, which adds ${growth.toFixed(1)}`,
      growth,
      FLAT_MEGABYTES,
    ),
  ];
}
