// Bytes as text to paste or save. The webview's Copy and the adapter's export both come through here.
import { AsciiWriter } from './ascii-writer.ts';
import { END_RECORD, INTEL_HEX_LIMIT, writeDataRecord } from './intel-hex.ts';
import { GIANT_WORD, type ByteOrder } from './words.ts';

/** Every piece but the last holds a multiple of this many bytes, which is whole rows in each format. */
export const PIECE_MULTIPLE = 48;

const BASE64_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

interface TextLayout {
  opening?: (count: number) => string;
  rowBytes: number;
  writeRow: (out: AsciiWriter, row: Uint8Array, offset: number, byteOrder: ByteOrder) => void;
  closing: string;
}

const list = { rowBytes: 16, writeRow: writeListRow };

const LAYOUTS = {
  hex: { rowBytes: PIECE_MULTIPLE, writeRow: writeHex, closing: '\n' },
  words: { rowBytes: 2 * GIANT_WORD, writeRow: writeWords, closing: '' },
  c: { ...list, opening: (count) => `const unsigned char data[${count}] = {\n`, closing: '};\n' },
  rust: { ...list, opening: (count) => `static DATA: [u8; ${count}] = [\n`, closing: '];\n' },
  python: { ...list, opening: () => 'data = bytes([\n', closing: '])\n' },
  base64: { rowBytes: PIECE_MULTIPLE, writeRow: writeBase64, closing: '\n' },
  ihex: { rowBytes: 16, writeRow: writeDataRecord, closing: END_RECORD },
} satisfies Record<string, TextLayout>;

export type TextFormat = keyof typeof LAYOUTS;

/** Encodes `count` bytes a piece at a time. Each result lasts until the next call. */
export class Encoder {
  private readonly out = new AsciiWriter();
  private readonly layout: TextLayout;
  private offset = 0;

  constructor(
    format: TextFormat,
    count: number,
    private readonly byteOrder: ByteOrder,
  ) {
    if (format === 'ihex' && count > INTEL_HEX_LIMIT) {
      throw new Error(`Intel HEX has addresses for 4 GiB, which is less than these ${count} bytes.`);
    }
    this.layout = LAYOUTS[format];
    this.out.text(this.layout.opening?.(count) ?? '');
  }

  push(piece: Uint8Array): Uint8Array {
    const { rowBytes, writeRow } = this.layout;
    for (let at = 0; at < piece.length; at += rowBytes) {
      const row = new Uint8Array(piece.buffer, piece.byteOffset + at, Math.min(rowBytes, piece.length - at));
      writeRow(this.out, row, this.offset + at, this.byteOrder);
    }
    this.offset += piece.length;
    return this.out.take();
  }

  end(): Uint8Array {
    this.out.text(this.layout.closing);
    return this.out.take();
  }
}

/** For the clipboard, so without a file's last newline. */
export function encodeAll(bytes: Uint8Array, format: TextFormat, byteOrder: ByteOrder): string {
  const encoder = new Encoder(format, bytes.length, byteOrder);
  const decoder = new TextDecoder();
  return (decoder.decode(encoder.push(bytes)) + decoder.decode(encoder.end())).trimEnd();
}

function writeHex(out: AsciiWriter, row: Uint8Array): void {
  for (const byte of row) out.hex(byte);
}

function writeWords(out: AsciiWriter, row: Uint8Array, _offset: number, byteOrder: ByteOrder): void {
  for (let start = 0; start < row.length; start += GIANT_WORD) {
    const size = Math.min(GIANT_WORD, row.length - start);
    out.text(start === 0 ? '0x' : ' 0x');
    for (let index = 0; index < size; index++)
      out.hex(row[start + (byteOrder === 'big' ? index : size - 1 - index)] ?? 0);
  }
  out.text('\n');
}

function writeListRow(out: AsciiWriter, row: Uint8Array): void {
  out.text('   ');
  for (const byte of row) {
    out.text(' 0x');
    out.hex(byte);
    out.text(',');
  }
  out.text('\n');
}

function writeBase64(out: AsciiWriter, row: Uint8Array): void {
  for (let at = 0; at < row.length; at += 3) {
    const bits = ((row[at] ?? 0) << 16) | ((row[at + 1] ?? 0) << 8) | (row[at + 2] ?? 0);
    for (let digit = 0; digit < 4; digit++) {
      if (digit > row.length - at) out.text('=');
      else out.character(BASE64_DIGITS.charCodeAt((bits >> (18 - 6 * digit)) & 0x3f));
    }
  }
}
