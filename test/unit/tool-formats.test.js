import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ELEMENTS, guessElement } from '../../src/format/elements.ts';
import { encodeAll } from '../../src/format/encoders.ts';
import { FLOATS, formatFloatAs } from '../../src/format/floats.ts';
import { numberPattern, parsePattern, textPattern } from '../../src/format/patterns.ts';
import { paintPixels } from '../../src/format/pixels.ts';
import { patternMatcher, Scanner } from '../../src/memory/search.ts';
import { intelHexPieces } from '../../src/memory/transfer.ts';
import { compile, scratchFolder } from '../support/programs.js';
import { forAll } from '../support/properties.js';

describe('Floats', () => {
  it("have the C library's digits, in every width", () => {
    const lines = execFileSync(compile('float-digits.c'), { encoding: 'utf8' }).trim().split('\n');
    assert.equal(lines.length, 1200);
    for (const [name, bits, digits] of lines.map((line) => line.split(' '))) {
      assert.equal(formatFloatAs(BigInt(bits), FLOATS[name]).replace(/\(.*/, ''), digits, `${name} ${bits}`);
    }
  });

  it("name x87's infinity, and its patterns that are no number", () => {
    assert.equal(formatFloatAs(0xffff8000000000000000n, FLOATS.x87), '-inf');
    assert.equal(formatFloatAs(0x3fff0000000000000001n, FLOATS.x87), 'invalid');
  });

  it('are plotted as they are printed', () => {
    forAll(fc.constantFrom('half', 'bfloat16'), fc.nat(0xffff), (name, bits) => {
      const plotted = ELEMENTS[name].read(new DataView(Uint8Array.of(bits >> 8, bits).buffer), 0, false);
      const printed = Number(formatFloatAs(BigInt(bits), FLOATS[name]));
      assert.ok(Number.isFinite(plotted) ? Math.abs(plotted - printed) <= Math.abs(plotted) / 1000 : isNaN(printed));
    });
  });
});

describe('Encoders', () => {
  it("agree with Node's hex and Base64", () => {
    forAll(fc.uint8Array({ maxLength: 200, size: 'max' }), fc.constantFrom('hex', 'base64'), (bytes, format) => {
      assert.equal(encodeAll(bytes, format, 'little'), Buffer.from(bytes).toString(format));
    });
  });

  it('give a partial giant word its own bytes only', () => {
    const bytes = Uint8Array.from({ length: 19 }, (_, index) => index + 1);
    assert.equal(encodeAll(bytes, 'words', 'little'), '0x0807060504030201 0x100f0e0d0c0b0a09\n0x131211');
    assert.equal(encodeAll(bytes.subarray(8), 'words', 'big'), '0x090a0b0c0d0e0f10 0x111213');
  });
});

describe('An Intel HEX file', () => {
  it("may hold the value's own addresses, and no others that are not offsets", async () => {
    const path = join(scratchFolder(), 'flash.hex');
    writeFileSync(path, ':020000040800F2\n:02001000CAFE26\n:00000001FF\n');
    const firstPiece = async (address) => (await intelHexPieces(path, { address, count: 32 }).next()).value;
    assert.deepEqual(await firstPiece(0x8000000n), { at: 16, bytes: Buffer.of(0xca, 0xfe) });
    await assert.rejects(firstPiece(0x20000000n), /line 2: its data at 0x8000010 does not fit/);
  });
});

describe('Search patterns', () => {
  it('are found wherever the chunks are cut, as a regular expression finds them', () => {
    const chunks = fc.array(fc.array(fc.constantFrom(0, 0x01, 0x11), { maxLength: 6 }));
    const pairs = fc.array(fc.constantFrom('00', '01', '11', '?1', '0?', '??'), { minLength: 1, maxLength: 4 });
    forAll(chunks, pairs, (pieces, pattern) => {
      fc.pre(pattern.some((pair) => pair !== '??'));
      const scanner = new Scanner(patternMatcher(parsePattern(pattern.join(' '))));
      const found = pieces.flatMap((piece, at) => [
        ...scanner.scan(Buffer.from(piece), BigInt(pieces.slice(0, at).flat().length)),
      ]);
      const everywhere = new RegExp(`(?=${pattern.join('').replaceAll('?', '.')})`, 'g');
      const digits = [...Buffer.from(pieces.flat()).toString('hex').matchAll(everywhere)].map(({ index }) => index);
      assert.deepEqual(
        found.map(Number),
        digits.filter((index) => index % 2 === 0).map((index) => index / 2),
      );
    });
  });

  it('are spelled from numbers and text in either byte order', () => {
    assert.equal(numberPattern('-2', 'int32', 'little'), 'feffffff');
    assert.equal(numberPattern('18446744073709551614', 'int64', 'big'), 'fffffffffffffffe');
    assert.equal(numberPattern('1.5', 'float', 'little'), '0000c03f');
    assert.equal(textPattern('é😀', { unit: 2, byteOrder: 'big' }), '00e9d83dde00');
    for (const text of ['DEad', '0xde, 0xad', '\\xde\\xad'])
      assert.deepEqual([...parsePattern(text).bytes], [0xde, 0xad]);
  });

  it('are refused with the cause', () => {
    const causes = {
      '': /nothing to search/,
      dea: /odd number/,
      zz: /not hex/,
      '????': /wildcards/,
      '0xdead': /byte order/,
    };
    for (const [text, cause] of Object.entries(causes)) assert.throws(() => parsePattern(text), cause);
    assert.throws(() => numberPattern('1e39', 'float', 'little'), /does not fit in a float/);
    assert.throws(() => numberPattern('1.5', 'int32', 'little'), /not an integer/);
  });
});

describe('Pictures', () => {
  it("guess an array's elements from its type", () => {
    const guesses = {
      'std::vector<unsigned long, std::allocator<unsigned long> >': 'uint64',
      'const int16_t *': 'int16',
      'unsigned int [4]': 'uint32',
      'alloc::vec::Vec<f32, alloc::alloc::Global>': 'float',
      'real(kind=8) (100)': 'double',
      'integer(kind=4) (3)': 'int32',
      'struct point *': 'uint8',
    };
    for (const [type, element] of Object.entries(guesses)) assert.equal(guessElement(type), element, type);
  });

  it('paint each pixel format, and leave an unreadable pixel clear', () => {
    const painted = (format, bytes) => {
      const rgba = new DataView(new ArrayBuffer(4));
      paintPixels(rgba, bytes, format, 'little');
      return rgba.getUint32(0);
    };
    const colours = {
      gray8: 0x818181ff,
      gray16: 0xf2f2f2ff,
      rgb565: 0xf75108ff,
      rgb: 0x81f283ff,
      bgr: 0x83f281ff,
      rgba: 0x81f28384,
      bgra: 0x83f28184,
      bgrx: 0x83f281ff,
      argb: 0xf2838481,
    };
    for (const [format, colour] of Object.entries(colours))
      assert.equal(painted(format, [0x81, 0xf2, 0x83, 0x84]), colour, format);
    assert.equal(painted('rgb', [1, undefined, 3]), 0);
  });
});
