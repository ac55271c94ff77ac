import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readEnvFile } from '../../src/config/env-file.ts';
import { scratchFolder } from '../support/programs.js';

const path = join(scratchFolder(), '.env');
function read(contents) {
  writeFileSync(path, contents);
  return readEnvFile(path);
}

describe('an env file', () => {
  const CLEAN = 'URL=http://a/?b=c#d\nNAME=Zoë 😀\nEMPTY=\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  for (const [form, contents] of Object.entries({
    clean: CLEAN,
    'with a byte-order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
    'in UTF-16': utf16(`\ufeff${CLEAN}`),
    'in big-endian UTF-16 with no mark': utf16(CLEAN).swap16(),
    'with export, quotes and comments': `# a=b\n\n  export URL = 'http://a/?b=c#d' # note\nNAME="Zoë 😀"\t\nEMPTY= # none`,
    'with a Latin-1 comment': Buffer.concat([Buffer.from('# caf\xe9\n', 'latin1'), Buffer.from(CLEAN)]),
  })) {
    it(`reads the same ${form}`, () =>
      assert.deepEqual(read(contents), { URL: 'http://a/?b=c#d', NAME: 'Zoë 😀', EMPTY: '' }));
  }

  it('has escapes in double quotes only, and expands nothing', () => {
    assert.deepEqual(read('A="1\\n\\"2\n3"\nB=\'\\n\'\nC=C:\\new $A $(id)'), {
      A: '1\n"2\n3',
      B: '\\n',
      C: 'C:\\new $A $(id)',
    });
  });

  it('names the line that it cannot read', () => {
    assert.throws(() => read('A=1\nB 2'), /Line 2 .* neither NAME=value nor a comment/);
    assert.throws(() => read('A="1\nB=2'), /Line 1 .* quote for A that is never closed/);
    assert.throws(() => read('A="1"2'), /more after the closing quote/);
    assert.throws(() => read(Buffer.from('\nA=caf\xe9', 'latin1')), /Line 2 .* not UTF-8/);
  });
});
