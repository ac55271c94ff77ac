import assert from 'node:assert/strict';
import { readJson } from '../../scripts/support/npm-packages.js';
import { parseConfig } from '../../src/config/launch.ts';
import { SCHEMAS } from '../../src/config/schema.ts';

describe('the launch.json snippets', () => {
  for (const { label, body } of readJson('package.json').contributes.debuggers[0].configurationSnippets) {
    it(`"${label}" is a valid configuration`, () => {
      const config = { ...body, ...(body.pid && { pid: 1 }) };
      const known = ['type', 'request', 'name', ...Object.keys(SCHEMAS[body.request].shape)];
      assert.deepEqual(
        Object.keys(body).filter((key) => !known.includes(key)),
        [],
      );
      assert.equal(parseConfig(body.request, config).request, body.request);
    });
  }
});
