import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';
import { runFirmware, UART } from '../support/firmware.js';
import { pairs } from '../support/rows.js';

const SYSTICK = 0xe000e010;

for (const [mode, GIANTWORD_NO_AGENT] of [
  ['with the agent', undefined],
  ['with no agent', '1'],
]) {
  describe(`firmware, ${mode}`, () => {
    const newAdapter = freshAdapters();
    let adapter, deviceReads;

    beforeEach(async () => {
      adapter = newAdapter({ env: { ...process.env, GIANTWORD_NO_AGENT } });
      deviceReads = await runFirmware(adapter);
    });

    async function assertReceives(character) {
      await adapter.move('continue');
      adapter.assertAt('received');
      assert.equal(String.fromCharCode(Number(await adapter.number('received'))), character);
    }

    it('reads no device for Locals, Globals or Registers', async () => {
      const locals = await adapter.locals();
      for (const name of ['u', 'plain', 'word', 'half', 'text', 'untyped']) {
        assert.equal(locals[name].value, '0x4000c000', name);
      }
      await adapter.children(locals.port);
      await adapter.children(locals.own_port);
      assert.deepEqual(deviceReads(), []);
      assert.equal((await adapter.scope('Globals')).named.console_bytes.value, '0x4000c000');
      assert.deepEqual(deviceReads(), []);
      await adapter.scope('Registers');
      assert.deepEqual(deviceReads(), []);
      await assertReceives('A');
    });

    it('reads no device to list convenience variables', async () => {
      await adapter.console('set $kept = text');
      const { named } = await adapter.scope('Convenience');
      assert.deepEqual([named.$kept.value, named.$_strlen], ['0x4000c000', undefined]);
      assert.deepEqual(deviceReads(), []);
    });

    it('reads no device for an argument or a returned pointer, while stepping with Locals open', async () => {
      await adapter.setBreakpoints(['returning', 'receiving', 'received']);
      for (const command of ['continue', 'stepOut', 'next', 'continue']) {
        await adapter.move(command);
        for (const { id } of await adapter.stack({ format: { parameters: true, parameterValues: true } })) {
          await adapter.locals(id);
        }
        await adapter.scope('Registers');
        assert.deepEqual(deviceReads(), [], `${command} to line ${adapter.frame.line}`);
      }
      adapter.assertAt('receiving');
      assert.equal((await adapter.locals()).port.value, '0x4000c000');
      await assertReceives('A');
    });

    it('reads no device for a hover, a watch or a copy of a pointer to one', async () => {
      for (const context of ['hover', 'watch', 'clipboard']) {
        for (const expression of ['u', 'plain', 'word', 'text', 'port', 'port.bytes', 'text + 1', '&u->data']) {
          await adapter.evaluate(expression, context);
          assert.deepEqual(deviceReads(), [], `${context} of ${expression}`);
        }
      }
      await assertReceives('A');
    });

    it('reads no device to find an extent', async () => {
      for (const expression of ['u', '*u', 'u->data', 'plain', 'text', 'untyped', 'number', '0x4000c000']) {
        await adapter.extent(expression);
        assert.deepEqual(deviceReads(), [], expression);
      }
      await assertReceives('A');
    });

    it('reads a watched register once, at its own width', async () => {
      // Newer versions of QEMU widen every read of this device to 4 bytes before they log it.
      await adapter.console(`x/1bx ${UART + 24}`);
      const [[, narrowest]] = deviceReads();
      for (const [expression, address, width] of [
        ['u->flags', UART + 24, 4],
        ['u->data', UART, 4],
        ['plain->status', UART + 4, 4],
        ['*half', UART, 2],
        ['*text', UART, 1],
        ['word[1]', UART + 4, 4],
        ['*(unsigned *)0x4000c018', UART + 24, 4],
      ]) {
        await adapter.evaluate(expression);
        assert.deepEqual(deviceReads(), [[address, Math.max(width, narrowest)]], expression);
      }
      assert.equal(await adapter.valueOf('tick->reload,x'), '0x123456');
      assert.equal(await adapter.valueOf('control->uses_core_clock'), '1');
    });

    it('reads each register of an opened pointer once, at its own width', async () => {
      const locals = await adapter.locals();
      const { named } = await adapter.children(locals.u);
      assert.equal(named.data.value, String('A'.charCodeAt(0)));
      const members = [0, 4, 24].map((offset) => [UART + offset, 4]);
      assert.deepEqual(deviceReads(), members);
      assert.deepEqual(pairs(await adapter.children(locals.control)), [
        ['is_enabled', '0'],
        ['interrupts', '0'],
        ['uses_core_clock', '1'],
      ]);
      deviceReads();
      // What was read at one stop is not read ahead at the next.
      await adapter.move('next');
      await adapter.locals();
      assert.deepEqual(deviceReads(), []);
      await assertReceives('B');
    });

    it('gives the bytes of registers that take only 32-bit reads', async () => {
      for (const expression of ['tick', '*tick']) {
        const extent = await adapter.extent(expression);
        assert.deepEqual([Number(extent.memoryReference), extent.length], [SYSTICK, 16]);
        assert.equal((await adapter.bytesOf(extent)).readUInt32LE(4), 0x123456);
        assert.match(await adapter.console(`xx/xw ${expression}`), /0x00000004\s0x00123456/);
      }
      assert.match(await adapter.console('xx/xw 0xe000e010'), /0x00000004\s0x00123456/);
      deviceReads();
      await adapter.console('xx/xw u->flags');
      assert.deepEqual(deviceReads(), [[UART + 24, 4]]);
    });

    it('reads the vector table at address 0', async () => {
      const top = await adapter.number('vectors[0]');
      for (const extent of [
        { memoryReference: '0x0', length: 8 },
        ...(await Promise.all(['vectors', 'table', '0'].map((expression) => adapter.extent(expression)))),
      ]) {
        assert.equal((await adapter.bytesOf(extent)).readUInt32LE(), Number(top));
      }
      assert.match(await adapter.console('xx/xw vectors'), new RegExp(`0x${top.toString(16)}`));
      assert.match(await adapter.valueOf('vectors'), new RegExp(`^\\[2\\] {0x${top.toString(16)}, `));
    });

    it("still previews the program's own flash, data and stack", async () => {
      const [locals, globals] = [await adapter.locals(), (await adapter.scope('Globals')).named];
      assert.match(locals.greeting.value, /"in flash"/);
      assert.match(locals.in_stack.value, /"stack"/);
      assert.match(locals.in_data.value, /\[3\b/);
      assert.match(locals.own_port.value, /name = .*"uart0"/);
      assert.equal(locals.buffer.value, '[8] "stack"');
      assert.equal(globals.banner.value, '[9] "in flash"');
      assert.equal(globals.counts.value, '[3] {0, 7, 0}');
      assert.equal(globals.ticks.value, '7');
    });
  });
}
