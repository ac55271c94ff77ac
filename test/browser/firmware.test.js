import assert from 'node:assert/strict';
import { freshAdapters } from '../support/adapter.js';
import { runFirmware, UART } from '../support/firmware.js';
import { inspect } from './support/inspectors.js';

describe('The inspector on firmware', () => {
  const newAdapter = freshAdapters();

  it('reads the register that it was given, and none beside it', async () => {
    const adapter = newAdapter();
    const deviceReads = await runFirmware(adapter);
    const inspector = await inspect(adapter, 'u->flags');
    await inspector.reads(({ addresses }) => addresses, [BigInt(UART + 24)]);
    await inspector.setOption('Pin', true);
    await inspector.shows('evidence', /stays at this address/);
    await (await inspector.openTool('Decode')).getByRole('rowheader', { name: 'float', exact: true }).waitFor();
    await inspector.read();
    assert.deepEqual(new Set(deviceReads().map(String)), new Set([`${UART + 24},4`]));

    await adapter.move('continue');
    assert.equal(await adapter.valueOf('(char)received'), "65 'A'");
  });
});
