import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { packExtension } from '../../scripts/support/artifacts.js';
import { scratchFolder } from '../support/programs.js';

describe('The .vsix', () => {
  it('is under 1 MB, and holds what the manifest names, its licences, and no source', () => {
    const vsix = packExtension(scratchFolder());
    const unzip = (...args) => execFileSync('unzip', args, { encoding: 'utf8' });
    const files = unzip('-Z1', vsix).match(/(?<=^extension\/).*/gm);
    assert.ok(statSync(vsix).size < 1e6);
    const named = unzip('-p', vsix, 'extension/package.json').match(/(?<=")(dist|media|syntaxes)\/[^"]+/g);
    assert.deepEqual(
      named.filter((file) => !files.includes(file)),
      [],
    );
    assert.deepEqual(
      files.filter((file) => /^(src|test|node_modules|docs)\/|\.map$/.test(file)),
      [],
    );
    const licences = unzip('-p', vsix, 'extension/dist/THIRD-PARTY-LICENCES.txt');
    for (const name of ['zod', 'preact', 'commander', 'vscode-languageclient'])
      assert.match(licences, new RegExp(`^${name} \\d`, 'm'));
  });
});
