import assert from 'node:assert/strict';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters, sharedStop } from '../support/adapter.js';
import { compile, lineOf, scratchFolder, sourceOf } from '../support/programs.js';
import { rowAt } from '../support/rows.js';

const sourcing = (script) => ({ setupCommands: [`source ${sourceOf(script)}`] });
const namesOf = (list) => list.map(({ name }) => name);
const PLAIN_STACK = ['leaf', 'dispatch', 'dispatch', 'interpret', 'hidden', 'descend', 'main'];

async function completions(adapter, text) {
  const { targets } = await adapter.request('completions', { text, column: text.length + 1 });
  return targets.map(({ label }) => label);
}

/** Enters a command, and waits to be told that the stack looks different. */
async function reshape(adapter, command) {
  const told = () => adapter.events('invalidated').filter(({ areas }) => areas.includes('stacks')).length;
  const before = told();
  await adapter.console(command);
  await adapter.event('invalidated', () => told() > before);
}

describe("users' extensions of GDB (Python)", () => {
  const fresh = freshAdapters();

  describe('that work', () => {
    let adapter;
    sharedStop('extended.cpp', 'leaf', (shared) => (adapter = shared), {
      setupCommands: ['-enable-frame-filters', `source ${sourceOf('extended.py')}`],
    });

    it('shows the stack as filters leave it, with elided frames dimmed', async () => {
      const stack = await adapter.stack();
      assert.deepEqual(namesOf(stack), ['leaf', 'toy:greet', 'dispatch', 'dispatch', 'descend', 'toy:startup', 'main']);
      assert.deepEqual(namesOf(stack.filter((frame) => frame.presentationHint === 'subtle')), ['dispatch', 'dispatch']);
      assert.deepEqual([stack[1].source.path, stack[1].line], [sourceOf('extended.toy'), 2]);
      assert.deepEqual(
        [stack[0].source.path, stack[0].line],
        [sourceOf('extended.cpp'), lineOf('extended.cpp', 'leaf')],
      );
    });

    it('gives the same frames in pages of any size', async () => {
      const whole = await adapter.stack();
      for (const levels of [1, 2, 3]) {
        const paged = [];
        while (paged.length < whole.length) paged.push(...(await adapter.stack({ startFrame: paged.length, levels })));
        assert.deepEqual(paged, whole);
      }
      assert.deepEqual(await adapter.stack({ startFrame: whole.length, levels: 5 }), []);
    });

    it('has the right locals under each frame', async () => {
      const [, , inner, outer, descend, startup, main] = await adapter.stack();
      assert.equal((await adapter.locals(inner.id)).in_dispatch.value, '101');
      assert.equal((await adapter.locals(outer.id)).in_dispatch.value, '102');
      assert.deepEqual(Object.keys(await adapter.locals(descend.id)), ['remaining']);
      assert.deepEqual(Object.keys(await adapter.locals(startup.id)), ['phase', '[raw]']);
      assert.equal((await adapter.locals(main.id)).in_main.value, '400');
    });

    it("shows a decorator's variables, with the frame's own beside them", async () => {
      const [, { id: frameId }] = await adapter.stack();
      const rows = await adapter.scope('Locals', frameId);
      assert.deepEqual(
        rows.map(({ name, value }) => `${name} = ${value}`),
        ['whom = "world"', 'in_interpret = 200', 'doubled = 400', 'answer = 42', '[raw] = {…}'],
      );
      assert.deepEqual(namesOf(await adapter.children(rows.at(-1))), ['script', 'line', 'in_interpret']);
      assert.equal(await adapter.valueOf('in_interpret + line', 'watch', { frameId }), '202');
      assert.equal(await adapter.valueOf('in_interpret', 'repl', { frameId }), '200');
    });

    it('follows a filter being switched off and on', async () => {
      await reshape(adapter, 'disable frame-filter global toy');
      assert.deepEqual(namesOf(await adapter.stack()), PLAIN_STACK);
      await reshape(adapter, 'enable frame-filter global toy');
      assert.equal((await adapter.stack())[1].name, 'toy:greet');
    });

    it('names types as type printers do, and tells apart two of one name', async () => {
      const { stack, wide, top, tickets, booking } = await adapter.locals();
      assert.deepEqual(
        [stack.type, wide.type, top.type, tickets.type],
        ['a stack', 'a stack', 'a stack *', 'a ticket [2]'],
      );
      assert.equal((await adapter.children(booking)).named.ticket.type, 'a ticket');
      for (const name of ['stack', 'wide']) {
        assert.equal(BigInt((await adapter.extent(name)).length), await adapter.number(`sizeof ${name}`));
      }
      assert.equal((await rowAt(adapter, 'wide', 'items', '[0]')).value, '0.5');
    });

    it('evaluates xmethods, in a hover too', async () => {
      assert.equal(await adapter.valueOf('stack.size()', 'hover'), '3');
      assert.equal(await adapter.valueOf('stack[1] + top->size()'), '11');
      assert.equal(await adapter.valueOf('stack.bottom()'), '7');
    });

    it('runs a convenience function once for a watch, and never for a hover', async () => {
      assert.equal(await adapter.valueOf('$twice(seed)'), '202');
      await assert.rejects(adapter.evaluate('$twice(seed)', 'hover'), /Debug Console/);
      assert.equal(await adapter.console('python print(Twice.calls)'), '1');
      assert.deepEqual(await completions(adapter, '$twi'), ['$twice']);
    });

    it('takes any type from a convenience function', async () => {
      assert.match(await adapter.valueOf('$caller()'), /"dispatch"/);
      assert.equal((await rowAt(adapter, '$lookup("ticket")', 'number')).value, '41');
      assert.equal(await adapter.valueOf('1 + $lookup("top")->used'), '4');
    });

    it('runs and completes a command, in the chosen frame', async () => {
      const { id: frameId } = (await adapter.stack()).at(-1);
      assert.equal(await adapter.valueOf('toy-greet moon', 'repl', { frameId }), 'Hello, moon, from main.');
      assert.deepEqual(await completions(adapter, 'toy-gr'), ['toy-greet']);
      assert.deepEqual(await completions(adapter, 'toy-greet wo'), ['wombat', 'world']);
      assert.doesNotMatch(adapter.output('console'), /script failed/);
    });
  });

  it('filters no more of a deep stack than the page needs', async () => {
    const adapter = fresh();
    await adapter.runTo('extended.cpp', 'leaf', { args: ['deep'], ...sourcing('extended.py') });
    await adapter.console('python ToyFilter.frames_seen = 0');
    const page = await adapter.request('stackTrace', { threadId: adapter.stop.threadId, levels: 20 });
    assert.deepEqual([page.stackFrames.length, page.totalFrames], [20, undefined]);
    // The page, the one frame that says that there are more, and the one that the filter drops.
    assert.equal(await adapter.console('python print(ToyFilter.frames_seen)'), '22');
  });

  it('reaches frames and their variables through an unwinder', async () => {
    const adapter = fresh();
    await adapter.runTo('scrambled.c', 'callback');
    assert.notEqual((await adapter.stack({ levels: 3 }))[2]?.name, 'main');
    await reshape(adapter, `source ${sourceOf('scrambled.py')}`);
    const stack = await adapter.stack();
    assert.deepEqual(namesOf(stack), ['callback', 'scramble', 'main']);
    assert.match((await adapter.locals(stack[2].id)).secret.value, /behind the scramble/);
    const { source, length } = await adapter.extent('&secret[4]', stack[2].id);
    assert.deepEqual([source, length], ['frame', 20]);
  });

  describe('that throw', () => {
    let adapter;
    sharedStop('extended.cpp', 'leaf', (shared) => (adapter = shared), sourcing('extended-faulty.py'));
    const reportsOf = (text) => adapter.output('console').split(text).length - 1;

    it("gives the exception as the answer to the user's own request, every time", async () => {
      for (const attempt of ['first', 'second']) {
        await assert.rejects(adapter.console('faulty'), /faulty command/, attempt);
        await assert.rejects(adapter.evaluate('$faulty()'), /faulty function/, attempt);
        await assert.rejects(adapter.evaluate('stack.size()'), /faulty xmethod/, attempt);
        await assert.rejects(adapter.console('python 1 / 0'), /division by zero/, attempt);
      }
      assert.deepEqual(await completions(adapter, 'faulty a'), []);
    });

    it('keeps every frame and variable, and reports each fault once', async () => {
      for (const step of ['next', 'next']) {
        const stack = await adapter.stack();
        assert.deepEqual(namesOf(stack).slice(1), PLAIN_STACK.slice(1));
        assert.equal(stack[0].name, '[leaf]');
        assert.deepEqual(await adapter.stack({ startFrame: 4, levels: 2 }), stack.slice(4, 6));
        const { ticket } = await adapter.locals(stack[0].id);
        assert.deepEqual([ticket.type, ticket.value], ['Ticket', '{number = 41}']);
        await adapter.move(step);
      }
      for (const script of ['filter', 'decorator', 'locals', 'unwinder', 'type printer', 'stop handler']) {
        assert.equal(reportsOf(new RegExp(`: faulty ${script}$`, 'm')), 1, script);
      }
      assert.doesNotMatch(await adapter.console('backtrace -no-filters'), /faulty/);
    });

    it('stops a filter that loops', async () => {
      await adapter.console('python Filter.fault = "loops"');
      assert.deepEqual(namesOf(await adapter.stack()), PLAIN_STACK);
      assert.deepEqual(namesOf(await adapter.stack()), PLAIN_STACK);
      await adapter.printed(/took too long/, 'console');
      assert.equal(reportsOf('frame filter: it took too long'), 1);
    });
  });

  it('says how to allow a script that GDB declines, and that way works', async () => {
    const program = join(scratchFolder(), 'my program');
    copyFileSync(compile('extended.cpp'), program);
    writeFileSync(`${program}-gdb.py`, 'gdb.set_convenience_variable("loaded", 7)\n');

    const declining = fresh();
    await declining.runTo('extended.cpp', 'leaf', { program });
    assert.equal(await declining.valueOf('$loaded'), 'void');
    const [advice] = await declining.printed(/"gdbArgs": .*/, 'console');

    const allowing = fresh();
    await allowing.runTo('extended.cpp', 'leaf', { program, ...JSON.parse(`{${advice}}`) });
    assert.equal(await allowing.valueOf('$loaded'), '7');
    assert.doesNotMatch(allowing.output('console'), /did not load/);
  });
});
