import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { scratchFolder } from '../support/programs.js';

const END = ':00000001FF\n';

async function rangeOf(adapter, expression) {
  const { memoryReference, length } = await adapter.extent(expression);
  return { memoryReference, offset: 0, count: length };
}

describe("The requests behind the inspector's tools", () => {
  const folder = scratchFolder();
  const ownBytes = () => readFileSync(join(folder, 'noise'));
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder });
  let adapter;
  sharedStop('tools.c', 'ready', (started) => (adapter = started), { args: [join(folder, 'noise')] });

  const ask = async (name, expression, args) =>
    adapter.request(`giantword/${name}`, { ...(await rangeOf(adapter, expression)), ...args });
  const save = (format, name, args) => ask('export', 'noise', { format, path: join(folder, name), ...args });
  const bytesOf = async (expression) => adapter.bytesOf(await adapter.extent(expression));
  const bytes = (pattern) => ({ kind: 'bytes', pattern });

  function load(expression, format, contents, args) {
    writeFileSync(join(folder, 'in'), contents);
    return ask('load', expression, { format, path: join(folder, 'in'), ...args });
  }

  it("exports hex, Base64 and giant words that hold the program's own bytes", async () => {
    for (const format of ['hex', 'base64']) {
      await save(format, 'out');
      assert.ok(readFileSync(join(folder, 'out'), 'utf8') === `${ownBytes().toString(format)}\n`, format);
    }
    await save('words', 'out');
    const words = readFileSync(join(folder, 'out'), 'utf8').match(/(?<=0x)\w+/g);
    assert.ok(Buffer.concat(words.map((word) => Buffer.from(word, 'hex').reverse())).equals(ownBytes()));
  });

  it('exports literals that gcc, rustc and Python turn back into the bytes', async () => {
    const mains = {
      c: ['data.c', '#include <stdio.h>\nint main(void) { fwrite(data, 1, sizeof data, stdout); }\n'],
      rust: ['data.rs', 'fn main() { std::io::Write::write_all(&mut std::io::stdout(), &DATA).unwrap() }\n'],
      python: ['data.py', 'import sys\nsys.stdout.buffer.write(data)\n'],
    };
    for (const [format, [name, main]] of Object.entries(mains)) {
      await save(format, name, { count: 1001 });
      writeFileSync(join(folder, name), main, { flag: 'a' });
    }
    run('gcc', '-Wall', '-Werror', 'data.c', '-o', 'from-c');
    run('rustc', '-Dwarnings', 'data.rs', '-o', 'from-rust');
    for (const output of [run('./from-c'), run('./from-rust'), run('python3', 'data.py')]) {
      assert.deepEqual(output, ownBytes().subarray(0, 1001));
    }
  });

  it('exports Intel HEX that objcopy reads, and that loads back', async () => {
    await save('ihex', 'out.hex');
    run('objcopy', '-I', 'ihex', '-O', 'binary', 'out.hex', 'out.bin');
    assert.ok(readFileSync(join(folder, 'out.bin')).equals(ownBytes()));
    assert.deepEqual(await load('blank', 'ihex', readFileSync(join(folder, 'out.hex'))), { bytes: ownBytes().length });
    assert.ok((await bytesOf('blank')).equals(ownBytes()));
    await adapter.event('memory', ({ count }) => count === ownBytes().length);

    // objcopy writes segment records where we write linear ones.
    writeFileSync(join(folder, 'out.bin'), ownBytes().reverse());
    run('objcopy', '-I', 'binary', '-O', 'ihex', 'out.bin', 'out.hex');
    await load('blank', 'ihex', readFileSync(join(folder, 'out.hex')));
    assert.ok((await bytesOf('blank')).equals(ownBytes().reverse()));
  });

  it('loads Intel HEX however an editor saved it', async () => {
    const plain = `:02000000CAFE36\n:02000300BEEF4E\n${END}`;
    const spellings = [
      plain.toLowerCase().trim(),
      `\ufeff${plain.replaceAll('\n', ' \r\n\r\n')}`,
      plain.replaceAll('\n', '\r'),
      Buffer.from(`\ufeff${plain}`, 'utf16le'),
    ];
    for (const text of spellings) {
      await load('inbox', 'raw', Buffer.alloc(37, 0x55));
      await load('inbox', 'ihex', text);
      assert.equal((await bytesOf('inbox')).toString('hex', 0, 6), 'cafe55beef55');
    }
  });

  it('writes nothing from a file that is bad or does not fit, and names the line', async () => {
    const before = await bytesOf('small');
    const faults = {
      [`hello\n${END}`]: /line 3: an Intel HEX record starts with a colon/,
      [`:02000000CAGE36\n${END}`]: /line 3: "G" is not a hex digit/,
      [`:03000000CAFE35\n${END}`]: /line 3: the record says that it holds 3 bytes, but holds 2/,
      [`:00000009F7\n${END}`]: /line 3: there is no record type 09/,
      [`:02002400CAFE12\n${END}`]: /line 3: its data at 0x24 does not fit in the 37 bytes/,
      [END + END]: /line 4: there is more after the end-of-file record/,
      '': /line 1: no end-of-file record follows/,
    };
    for (const [rest, fault] of Object.entries(faults)) {
      await assert.rejects(load('small', 'ihex', `:02000000CAFE36\r\n\r\n${rest}`), fault);
    }
    await assert.rejects(load('small', 'raw', Buffer.alloc(38)), /holds 38 bytes, and there is room for 37/);
    await assert.rejects(
      ask('load', 'small', { format: 'raw', path: join(folder, 'none') }),
      /Cannot read .*none: no such/,
    );
    assert.deepEqual(await bytesOf('small'), before);
    await assert.rejects(load('*holed', 'raw', Buffer.alloc(5000, 1)), /Nothing was written: 0x\w+ is not mapped/);
    assert.equal((await bytesOf('(*holed)[0]'))[0], 0);
  });

  it('keeps the old file when a byte is unreadable, and keeps its mode and links when it is replaced', async () => {
    const own = scratchFolder();
    const path = join(own, 'link');
    writeFileSync(join(own, 'old'), 'old', { mode: 0o600 });
    symlinkSync('old', path);
    const hole = (await adapter.number('*holed + 4096')).toString(16);
    await assert.rejects(ask('export', '*holed', { format: 'raw', path }), new RegExp(`0x${hole} is unreadable`));
    assert.equal(readFileSync(path, 'utf8'), 'old');
    await ask('export', 'small', { format: 'raw', path });
    assert.deepEqual(readFileSync(path), await bytesOf('small'));
    assert.deepEqual([lstatSync(path).isSymbolicLink(), statSync(path).mode & 0o777], [true, 0o600]);
    assert.deepEqual(readdirSync(own), ['link', 'old']);
    await assert.rejects(ask('export', 'small', { format: 'raw', path: own }), /not a regular file/);
  });

  it('searches the region around a value, and a value with no address', async () => {
    const markup = `0x${(await adapter.number('&markup')).toString(16)}`;
    const sought = bytes(Buffer.from('<img').toString('hex'));
    assert.deepEqual((await ask('search', 'wide', { scope: 'value', sought })).hits, []);
    const { hits } = await ask('search', 'wide', { scope: 'region', sought });
    assert.deepEqual(
      hits.map((hit) => hit.memoryReference),
      [markup],
    );
    const detached = await ask('search', '(short)0x1234', { scope: 'value', sought: bytes('12') });
    assert.deepEqual(
      detached.hits.map((hit) => hit.offset),
      [1],
    );
    await assert.rejects(ask('search', '(short)1', { scope: 'all', sought: { kind: 'pointers' } }), /has no address/);
  });

  it('plots a hole as a gap, with the elements that it cuts', async () => {
    const plot = await ask('plot', '*holed', { offset: 1, count: 12284, element: 'uint32', buckets: 6 });
    assert.deepEqual([plot.elements, plot.gaps], [3071, 1025]);
    assert.deepEqual(plot.buckets.map(Boolean), [true, true, false, false, true, true]);
  });

  it('names a bad argument', async () => {
    await assert.rejects(save('pdf', 'out'), /needs "format" to be one of hex, words, c,/);
    await assert.rejects(save('raw', 'out', { path: 'out' }), /needs "path" to be an absolute path/);
    await assert.rejects(
      ask('plot', 'small', { element: 'int8', buckets: 0 }),
      /"buckets" to be a whole number from 1/,
    );
    await assert.rejects(ask('search', 'small', { scope: 'all', sought: 'x' }), /needs "sought" to be/);
    await assert.rejects(save('ihex', 'out', { count: 2 ** 32 + 1 }), /Intel HEX has addresses for 4 GiB/);
  });
});

describe('A job on 64 GiB', () => {
  const newAdapter = freshAdapters();

  /** Returns once an export over an old file is under way. */
  async function exporting(adapter, job) {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'old'), 'old');
    const range = await rangeOf(adapter, 'vast');
    const request = adapter.request('giantword/export', { ...range, format: 'raw', path: join(folder, 'old'), job });
    const failure = request.then(assert.fail, ({ message }) => message);
    assert.equal((await adapter.event('giantword/progress', (progress) => progress.job === job)).total, 2 ** 36);
    const files = () => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
    return { seq: request.seq, failure, files };
  }

  it('lets other requests through, and leaves the old file however it ends', async () => {
    const adapter = newAdapter();
    await adapter.runTo('tools.c', 'vast');
    const byName = await exporting(adapter, 'by name');
    assert.equal(await adapter.valueOf('argc'), '1');
    await adapter.request('giantword/cancelJob', { job: 'by name' });
    assert.deepEqual([await byName.failure, byName.files()], ['cancelled', ['old']]);

    const bySeq = await exporting(adapter, 'by seq');
    await adapter.request('cancel', { requestId: bySeq.seq });
    assert.equal(await bySeq.failure, 'cancelled');

    const resumed = await exporting(adapter, 'resumed');
    await adapter.request('continue', { threadId: adapter.stop.threadId });
    assert.deepEqual([await resumed.failure, resumed.files()], ['The program resumed before this was done.', ['old']]);

    await adapter.move('pause');
    const closed = await exporting(adapter, 'closed');
    await adapter.close();
    assert.deepEqual([bySeq.files(), closed.files()], [['old'], ['old']]);
  });

  it('leaves memory as it was when a load is cancelled while it writes', async () => {
    const adapter = newAdapter();
    await adapter.runTo('tools.c', 'vast');
    const [path, size] = [join(scratchFolder(), 'ones'), 256 << 20];
    writeFileSync(path, Buffer.alloc(size, 1));
    const range = await rangeOf(adapter, 'vast');
    const load = adapter.request('giantword/load', { ...range, count: size, format: 'raw', path, job: 'load' });
    const failure = load.then(assert.fail, ({ message }) => message);
    await adapter.event('giantword/progress', ({ done, total }) => done > total / 2);
    await adapter.request('giantword/cancelJob', { job: 'load' });
    assert.equal(await failure, 'cancelled');
    const { after } = await adapter.request('giantword/zeros', { ...range, before: 0, after: size });
    assert.equal(after, size);
  });
});
