const HEX_DIGITS = '0123456789abcdef';
const CAPITAL_HEX_DIGITS = HEX_DIGITS.toUpperCase();

/** Builds ASCII text as bytes. Joining strings would cost many times the time and memory. */
export class AsciiWriter {
  private bytes = new Uint8Array(4096);
  private length = 0;

  character(code: number): void {
    if (this.length === this.bytes.length) this.grow();
    this.bytes[this.length++] = code;
  }

  text(text: string): void {
    for (let index = 0; index < text.length; index++) this.character(text.charCodeAt(index));
  }

  hex(byte: number, digits = HEX_DIGITS): void {
    this.character(digits.charCodeAt(byte >> 4));
    this.character(digits.charCodeAt(byte & 0xf));
  }

  capitalHex(byte: number): void {
    this.hex(byte, CAPITAL_HEX_DIGITS);
  }

  /** Empties the writer. The next write reuses the bytes that this returns. */
  take(): Uint8Array {
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    return written;
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.length);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}
