import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { decodeUtf8 } from '../../src/format/utf8.ts';
import { hexDigits, printableCharacters, toUnsigned } from '../../src/format/words.ts';
import { forAll } from '../support/properties.js';

describe('words', () => {
  it('keep all 64 bits in either byte order', () => {
    forAll(fc.uint8Array({ minLength: 8, maxLength: 8 }), (bytes) => {
      assert.equal(toUnsigned(bytes, 'little'), Buffer.from(bytes).readBigUInt64LE());
      assert.equal(toUnsigned(bytes, 'big'), Buffer.from(bytes).readBigUInt64BE());
    });
  });

  it('never show an unreadable byte as zero', () => {
    assert.equal(hexDigits([1, 0, undefined], 'little'), '??0001');
    assert.equal(printableCharacters([65, 0, undefined]), 'A· ');
  });
});

describe('UTF-8 decoding', () => {
  it('escapes exactly what is malformed, and loses no byte', () => {
    const byte = fc.constantFrom(
      0x41,
      0x80,
      0x8f,
      0x90,
      0x9f,
      0xa0,
      0xbf,
      0xc1,
      0xc2,
      0xe0,
      0xed,
      0xef,
      0xf0,
      0xf4,
      0xf5,
    );
    forAll(fc.array(byte, { maxLength: 6 }).map(Buffer.from), (bytes) => {
      const parts = decodeUtf8(bytes).split(/\\(\d{3})/);
      assert.equal(parts.length === 1, isUtf8(bytes));
      assert.deepEqual(Buffer.concat(parts.map((part, i) => Buffer.from(i % 2 ? [parseInt(part, 8)] : part))), bytes);
    });
  });
});
