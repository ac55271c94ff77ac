import type { AsciiWriter } from './ascii-writer.ts';
import { countOf } from './numbers.ts';
import { hexDigits } from './words.ts';

const DATA = 0;
const END = 1;
const SEGMENT = 2;
const LINEAR = 4;
/** The data's length in each other type of record. Types 3 and 5 give an entry point, which a load has no use for. */
const LENGTHS: Partial<Record<number, number>> = { [END]: 0, [SEGMENT]: 2, 3: 4, [LINEAR]: 2, 5: 4 };

/** A record's length, address, type and checksum. */
const FRAMING_BYTES = 5;
const BANK_SIZE = 0x10000;

export const INTEL_HEX_LIMIT = 2 ** 32;
export const END_RECORD = ':00000001FF\n';

/** Rows come in order, and none crosses a multiple of 64 KiB. */
export function writeDataRecord(out: AsciiWriter, row: Uint8Array, address: number): void {
  if (address > 0 && address % BANK_SIZE === 0)
    writeRecord(out, LINEAR, 0, Uint8Array.of(address >>> 24, address >>> 16));
  writeRecord(out, DATA, address % BANK_SIZE, row);
}

function writeRecord(out: AsciiWriter, type: number, address: number, data: Uint8Array): void {
  const header = [data.length, address >> 8, address & 0xff, type];
  out.text(':');
  const sum = writeSummed(out, header) + writeSummed(out, data);
  out.capitalHex(-sum & 0xff);
  out.text('\n');
}

function writeSummed(out: AsciiWriter, bytes: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    out.capitalHex(byte);
    sum += byte;
  }
  return sum;
}

export interface DataRecord {
  address: number;
  bytes: Uint8Array;
}

/** Takes a file's lines in order. Its errors say what is wrong, and the caller adds where. */
export class IntelHexReader {
  hasEnded = false;
  private base = 0;
  private isSegmented = false;

  /** Undefined for a line that holds no data. */
  read(line: string): DataRecord | undefined {
    const text = line.trim();
    // DOS ends a text file with Ctrl+Z.
    if (text === '' || text === '\x1a') return undefined;
    if (this.hasEnded) throw new Error('there is more after the end-of-file record');
    const record = parseRecord(text);
    const view = new DataView(record.buffer);
    const [offset, type, bytes] = [view.getUint16(1), view.getUint8(3), record.subarray(4, -1)];
    if (type === DATA) {
      if (this.isSegmented && offset + bytes.length > BANK_SIZE) throw new Error('the data runs past its segment');
      return bytes.length > 0 ? { address: this.base + offset, bytes } : undefined;
    }
    const length = LENGTHS[type];
    if (length === undefined) throw new Error(`there is no record type ${pair(type)}`);
    if (bytes.length !== length) throw new Error(`type ${pair(type)} takes ${length} bytes, not ${bytes.length}`);
    this.hasEnded = type === END;
    if (type === SEGMENT || type === LINEAR) {
      this.isSegmented = type === SEGMENT;
      this.base = view.getUint16(4) * (this.isSegmented ? 16 : BANK_SIZE);
    }
    return undefined;
  }
}

function parseRecord(text: string): Uint8Array {
  if (!text.startsWith(':')) throw new Error('an Intel HEX record starts with a colon');
  const stray = /[^\da-f]/iu.exec(text.slice(1));
  if (stray) throw new Error(`${JSON.stringify(stray[0])} is not a hex digit`);
  if (text.length % 2 === 0) throw new Error('the record has an odd number of digits');
  const record = new Uint8Array(text.length >> 1).map((_, at) => parseInt(text.slice(2 * at + 1, 2 * at + 3), 16));
  const [stated = 0, actual] = [record[0], record.length - FRAMING_BYTES];
  if (actual < 0) throw new Error('the record is too short');
  if (actual !== stated)
    throw new Error(`the record says that it holds ${countOf(stated, 'byte')}, but holds ${actual}`);
  const checksum = record.at(-1) ?? 0;
  const expected = (checksum - record.reduce((sum, byte) => sum + byte)) & 0xff;
  if (checksum !== expected) throw new Error(`the checksum is ${pair(checksum)}, but should be ${pair(expected)}`);
  return record;
}

function pair(byte: number): string {
  return hexDigits([byte], 'big').toUpperCase();
}
