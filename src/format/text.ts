import { decodeUtf8, escapeByte } from './utf8.ts';
import type { ByteOrder } from './words.ts';

/** UTF-8, UTF-16 or UTF-32, by the width of a code unit. */
export interface Encoding {
  unit: number;
  byteOrder: ByteOrder;
}

const NAMED_ESCAPES: Partial<Record<string, string>> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\v': '\\v',
  '\f': '\\f',
  '\r': '\\r',
  '"': '\\"',
  '\\': '\\\\',
};

/** Text as it is, but for what is no character in its encoding: that becomes an escape. */
export function decodeText(bytes: Uint8Array, encoding: Encoding, transform = (text: string): string => text): string {
  if (encoding.unit === 1) return decodeUtf8(bytes, transform);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const little = encoding.byteOrder === 'little';
  let text = '';
  for (let at = 0; at + encoding.unit <= bytes.length; at += encoding.unit) {
    let code = encoding.unit === 2 ? view.getUint16(at, little) : view.getUint32(at, little);
    const next = encoding.unit === 2 && at + 4 <= bytes.length ? view.getUint16(at + 2, little) : 0;
    if (code >> 10 === 0xd800 >> 10 && next >> 10 === 0xdc00 >> 10) {
      code = 0x10000 + ((code & 0x3ff) << 10) + (next & 0x3ff);
      at += 2;
    }
    text += isCharacter(code) ? transform(String.fromCodePoint(code)) : escapeCode(code);
  }
  return text;
}

/** The inside of a C string literal. */
export function escapeText(text: string): string {
  return text.replace(/["\\\p{Cc}]/gu, (character) => {
    const code = character.charCodeAt(0);
    return NAMED_ESCAPES[character] ?? (code < 0x80 ? escapeByte(code) : escapeCode(code));
  });
}

export function quoteText(bytes: Uint8Array, encoding: Encoding): string {
  return `"${decodeText(bytes, encoding, escapeText)}"`;
}

/** A C character literal. A single byte above 127 is no character by itself. */
export function quoteCharacter(code: number, unit: number): string {
  if (unit === 1 && code > 0x7f) return `'${escapeByte(code)}'`;
  if (!isCharacter(code)) return `'${escapeCode(code)}'`;
  const character = String.fromCodePoint(code);
  return `'${character === "'" ? "\\'" : character === '"' ? character : escapeText(character)}'`;
}

function isCharacter(code: number): boolean {
  return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

function escapeCode(code: number): string {
  return code > 0xffff ? `\\U${code.toString(16).padStart(8, '0')}` : `\\u${code.toString(16).padStart(4, '0')}`;
}
