import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { generatedFiles } from '../../scripts/generate.js';

describe('the manifest and the launch reference', () => {
  it('match the launch schema', async () => {
    for (const [path, expected] of await generatedFiles()) {
      assert.equal(await readFile(path, 'utf8'), expected, `${path} has drifted: run npm run generate`);
    }
  });
});
