import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

describe('signalling a process group', () => {
  it('spares our own, though Linux gives its id as 0 for a process that is ending', async () => {
    const code = `(await import('./src/mi/process.ts')).signalGroup(0, 'SIGKILL')`;
    const cwd = fileURLToPath(new URL('../..', import.meta.url));
    const child = spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', code], { cwd, detached: true });
    assert.deepEqual(await once(child, 'exit'), [0, null]);
  });
});
