import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { cacheFolder, run } from '../../scripts/support/run.js';
import { compile, lineOf } from '../../test/support/programs.js';
import { CDT_NAME, GDB_DAP, LLDB, OURS_ON_16 } from './contenders.js';

/**
 * @typedef {object} Scene
 * @property {string} name
 * @property {() => object} place What to launch, and where to stop.
 * @property {number} rounds
 * @property {boolean} [timesLaunch] Each round starts the debugger afresh, and that is timed too.
 * @property {boolean} [startsAfresh] The same, but the launch is not timed.
 * @property {number} [delayMs] Each exchange with GDB takes this much longer.
 * @property {boolean} [keepsBreakpoint]
 * @property {(driver: any) => Promise<any>} [prepare] Not timed.
 * @property {(driver: any, prepared: any) => Promise<any>} run
 * @property {(answer: any, driver: any) => void} check Throws if the answer is wrong.
 * @property {Record<string, string>} [without] The contenders that cannot do it, and why.
 * @property {boolean} [hasBareAdapter] It is timed too, to show the least that an adapter in Node costs.
 * @property {{ of?: string, peers: string[], ratio: number, yieldsToRawMi?: boolean }[]} [targets] Against the fastest
 *   of those peers. One that yields is against raw MI instead, if that itself misses it.
 * @property {number} [maxMegabytes] For the peak memory of the adapter and GDB together.
 * @property {number} [steadySteps] Memory has to stay flat over this many more rounds.
 */

const FILE = '../../bench/programs/everyday.cpp';
const GDB_PEERS = [GDB_DAP, CDT_NAME];
const PEERS = [...GDB_PEERS, LLDB];
const counted = (number) => number.toLocaleString('en');

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

async function look(driver) {
  return { threads: await driver.threads(), frames: await driver.frames(), locals: await driver.locals() };
}

const step = (singleThread) => (driver) => driver.move('next', singleThread).then(() => look(driver));
const atNewStop = (driver) => driver.move('next').then(() => driver.frames());

/** The count of steps shows that each answer is of its own stop. */
function checkStep(name, count, threadCount) {
  return ({ threads = threadCount, frames, locals }, driver) => {
    assert.deepEqual([threads, Object.keys(locals).length], [threadCount, count]);
    if (name !== 'heap') assert.equal(Number(locals.d4), 19);
    assert.match(frames[0], new RegExp(name));
    const steps = Number(locals.steps);
    // One step in three is the jump back.
    driver.counts = [...(driver.counts ?? []).slice(-2), steps];
    assert.ok(driver.counts.length < 3 || steps > driver.counts[0], `steps stayed at ${steps}`);
  };
}

/** @returns {Scene[]} `scale` is 1, or 10 for ten times each size. */
export function scenes(scale) {
  const [length, locals] = [2_097_152 * scale, 30 * scale];
  const flags = ['-g', `-DLENGTH=${length}`, ...(scale > 1 ? ['-DMORE_LOCALS'] : [])];
  const path = fileURLToPath(new URL('../programs/everyday.cpp', import.meta.url));
  const at =
    (tag, size = 1, more = {}) =>
    () => ({ program: compile(FILE, flags), args: [tag, String(size)], path, line: lineOf(FILE, tag), ...more });
  const [threads, bytes, depth, hits, blocks] = [500, 16 * 2 ** 20, 50_000, 2000, 1_000_000].map(
    (size) => size * scale,
  );

  const page = (variable, type, ratio) => ({
    name: `The last 100 of ${counted(length)} elements: ${type}`,
    place: at('sequences'),
    rounds: 200,
    prepare: (driver) => atNewStop(driver).then(() => driver.evaluate(variable)),
    run: (driver, row) => driver.page(row, length - 100, 100),
    check: (values) =>
      assert.deepEqual(
        values.map(Number),
        Array.from({ length: 100 }, (_, index) => 3 * (length - 100 + index)),
      ),
    targets: [{ peers: PEERS, ratio, yieldsToRawMi: true }],
  });

  return [
    {
      name: 'Launch a C++ program to its first locals',
      place: at('numbers'),
      rounds: 7,
      timesLaunch: true,
      run: look,
      check: checkStep('numbers', locals, 1),
      targets: [{ peers: PEERS, ratio: 0.7 }],
    },
    {
      name: `Step, then threads, stack, scopes and ${locals} locals`,
      place: at('numbers'),
      rounds: 300,
      run: step(),
      check: checkStep('numbers', locals, 1),
      targets: [{ peers: PEERS, ratio: 1 }],
      steadySteps: 10_000 / scale,
    },
    {
      name: 'A step where 11 of 30 locals are structs, arrays, containers or pointers',
      place: at('mixed'),
      rounds: 300,
      run: step(),
      check: checkStep('mixed', 30, 1),
      targets: [{ peers: PEERS, ratio: 1 }],
      maxMegabytes: 150,
    },
    {
      name: 'That step, with each exchange with GDB delayed by 20 ms',
      place: at('mixed'),
      delayMs: 20,
      rounds: 11,
      run: step(),
      check: checkStep('mixed', 30, 1),
      without: { [LLDB]: 'it uses no GDB' },
      targets: [{ peers: GDB_PEERS, ratio: 1 }],
    },
    {
      name: `A step with three pointers into a heap of ${counted(blocks)} blocks`,
      place: at('heap', blocks),
      rounds: 300,
      run: step(),
      check: checkStep('heap', 5, 1),
      targets: [{ peers: PEERS, ratio: 1 }],
      maxMegabytes: 150,
    },
    {
      name: 'The first stackTrace after a launch',
      place: at('numbers'),
      rounds: 9,
      startsAfresh: true,
      run: (driver) => driver.frames(),
      check: (frames) => assert.match(frames[0], /numbers/),
      targets: [{ peers: PEERS, ratio: 1 }],
    },
    {
      name: `A step among ${counted(threads)} threads`,
      place: at('numbers', threads),
      rounds: 41,
      run: step(),
      check: checkStep('numbers', locals, threads),
      targets: [{ peers: GDB_PEERS, ratio: 0.85 }],
    },
    {
      name: `A step among ${counted(threads)} threads, stepping one`,
      place: at('numbers', threads),
      rounds: 300,
      run: step(true),
      check: checkStep('numbers', locals, threads),
      hasBareAdapter: true,
      targets: [{ peers: GDB_PEERS, ratio: 0.1, yieldsToRawMi: true }],
    },
    page('array', 'array', 0.5),
    page('vector', 'std::vector', 0.15),
    {
      name: `Read ${bytes / 2 ** 20} MiB`,
      place: at('bytes', bytes),
      rounds: 31,
      async prepare(driver) {
        // Or this contender would pay for the client's garbage from the one before.
        collectGarbage();
        await atNewStop(driver);
        return /0x\w+/.exec((await driver.evaluate('(void*)block')).result)[0];
      },
      async run(driver, address) {
        const size = Math.min(bytes, 32 * 2 ** 20);
        const pieces = [];
        for (let offset = 0; offset < bytes; offset += size)
          pieces.push(await driver.read(`0x${(BigInt(address) + BigInt(offset)).toString(16)}`, size));
        return pieces;
      },
      check: (pieces) => assert.ok(Buffer.concat(pieces).equals(Buffer.alloc(bytes, 0x5a))),
      without: { [LLDB]: 'it has no readMemory' },
      targets: [{ peers: GDB_PEERS, ratio: 0.4 }],
    },
    {
      name: `The top 20 of ${counted(depth)} frames`,
      place: at('descend', depth),
      rounds: 300,
      // With the step, since an adapter may fetch the stack before it is asked.
      run: atNewStop,
      check: (frames) =>
        assert.deepEqual(
          frames.map((name) => name.includes('descend')),
          Array(20).fill(true),
        ),
      targets: [{ peers: PEERS, ratio: 1 }],
    },
    {
      name: `${counted(hits)} hits of a false condition`,
      place: at('count', hits, { condition: `hits == 0 || i == ${hits}` }),
      rounds: 21,
      keepsBreakpoint: true,
      run: (driver) =>
        driver
          .move('continue')
          .then(() => driver.frames())
          .then(() => driver.locals()),
      check: ({ i }) => assert.equal(Number(i), hits),
      // GDB's own cost is nearly all of it, and differs between versions.
      targets: [
        { peers: [CDT_NAME], ratio: 1.05 },
        { of: OURS_ON_16, peers: [GDB_DAP], ratio: 1.05 },
      ],
    },
    ...inGoogleTest(),
    ...inPython(),
  ];
}

const GOOGLETEST = '/usr/src/googletest';

/** A large real C++ program: GoogleTest and GoogleMock with their own tests. The steps go round a loop over those. */
function inGoogleTest() {
  const path = `${GOOGLETEST}/googletest/src/gtest.cc`;
  const place = () => {
    const line =
      1 +
      readFileSync(path, 'utf8')
        .split('\n')
        .findIndex((text) => text.includes('test_name(test_info->name())'));
    return { program: buildGoogleTest(), args: [], path, line };
  };
  const check = ({ frames, locals }) =>
    assert.deepEqual([/FilterTests/.test(frames[0]), 'num_runnable_tests' in locals], [true, true]);
  const common = { place, check };
  return [
    {
      name: 'GoogleTest: launch to its first locals',
      ...common,
      rounds: 5,
      timesLaunch: true,
      run: look,
      targets: [{ peers: PEERS, ratio: 0.7, yieldsToRawMi: true }],
    },
    { name: 'GoogleTest: a step', ...common, rounds: 200, run: step(), targets: [{ peers: PEERS, ratio: 1 }] },
  ];
}

/** It takes minutes, so it is kept. */
function buildGoogleTest() {
  const program = join(cacheFolder, 'googletest');
  const sources = [
    ...['src/gtest-all.cc', 'test/gtest_unittest.cc', 'test/googletest-printers-test.cc'].map(
      (file) => `googletest/${file}`,
    ),
    ...[
      'src/gmock-all.cc',
      'src/gmock_main.cc',
      'test/gmock-spec-builders_test.cc',
      'test/gmock-matchers-containers_test.cc',
    ].map((file) => `googlemock/${file}`),
  ];
  const folders = ['googletest', 'googletest/include', 'googlemock', 'googlemock/include'];
  const flags = ['-g', '-pthread', '-DGMOCK_RENAME_MAIN', ...folders.map((folder) => `-I${GOOGLETEST}/${folder}`)];
  if (!existsSync(program)) run('g++', [...flags, ...sources.map((file) => `${GOOGLETEST}/${file}`), '-o', program]);
  return program;
}

/** A big real program: 25 MB, with its own pretty printers. */
function inPython() {
  const place = () => ({
    program: '/usr/bin/python3-dbg',
    args: ['-c', 'while True: sorted([3, 1, 2])'],
    function: 'builtin_sorted',
  });
  const check = ({ frames, locals }) =>
    assert.deepEqual([/builtin_sorted/.test(frames[0]), 'nargs' in locals], [true, true]);
  return [
    { name: 'python3-dbg: launch to its first locals', place, rounds: 1, timesLaunch: true, run: look, check },
    {
      name: 'python3-dbg: continue, then threads, stack, scopes and locals',
      place,
      rounds: 11,
      keepsBreakpoint: true,
      run: (driver) => driver.move('continue').then(() => look(driver)),
      check,
    },
  ];
}
