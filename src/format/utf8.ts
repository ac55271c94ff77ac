const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** The length of the well-formed UTF-8 sequence that starts at `index`, or 0 if there is none. */
function sequenceLength(bytes: Uint8Array, index: number): number {
  const lead = bytes[index] ?? 0;
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // The second byte's range rules out overlong forms, surrogates and anything past U+10FFFF.
  const second = bytes[index + 1] ?? 0;
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  for (let next = index + 2; next < index + length; next++) {
    if (((bytes[next] ?? 0) & 0xc0) !== 0x80) return 0;
  }
  return length;
}

/** Octal, because unlike `\x` it cannot swallow the digit that follows it. */
export function escapeByte(byte: number): string {
  return `\\${byte.toString(8).padStart(3, '0')}`;
}

/**
 * Decodes UTF-8 and loses nothing: a byte that is not part of a character becomes an escape.
 * `transform` sees the well-formed runs only, so it cannot disturb those escapes.
 */
export function decodeUtf8(bytes: Uint8Array, transform = (text: string): string => text): string {
  let text = '';
  let runStart = 0;
  const endRun = (end: number): void => {
    if (end > runStart) text += transform(strictDecoder.decode(bytes.subarray(runStart, end)));
  };
  for (let index = 0; index < bytes.length;) {
    const length = sequenceLength(bytes, index);
    if (length === 0) {
      endRun(index);
      text += escapeByte(bytes[index] ?? 0);
      runStart = index + 1;
    }
    index += length || 1;
  }
  endRun(bytes.length);
  return text;
}
