/** Of a text file that starts with these bytes. Without a byte-order mark, UTF-16 shows by the zero in its first pair. */
export function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  return first && second === 0 ? 'utf-16le' : first === 0 && second ? 'utf-16be' : 'utf-8';
}
