// Prints a whole value in the formats of `x`, for `xx` and `giantword show`.
import type { Frame } from '../debugger/frame.ts';
import { findExtent } from '../extents/extent.ts';
import { countOf, formatAddress, parseAddress } from '../format/numbers.ts';
import { decodeText, escapeText } from '../format/text.ts';
import { escapeByte } from '../format/utf8.ts';
import { formatWord, type WordFormat } from '../format/word-formats.ts';
import { GIANT_WORD, hexDigits, printableCharacters, toUnsigned, type ByteOrder } from '../format/words.ts';
import { architectureOf } from '../memory/architecture.ts';
import { readReference } from '../memory/references.ts';
import { withSettings } from '../mi/command.ts';
import type { Extent, Trace } from '../protocol/extent.ts';
import { lengthInWords } from '../protocol/wording.ts';

const NAMED_STYLES = new Map<string, DumpFormat['style']>([
  ['hex', 'hex'],
  ['integer', 'integer'],
  ['int', 'integer'],
  ['raw', 'raw'],
]);
const FORMAT_LETTERS = ['x', 'd', 'u', 'o', 't', 'a', 'c', 'f', 's', 'i', 'z'] as const;
const UNIT_SIZES: Partial<Record<string, number>> = { b: 1, h: 2, w: 4, g: 8 };

export const FORMAT_CHOICES = `a letter of ${FORMAT_LETTERS.join(' ')} and a unit of b h w g, with C for a column of text; or hex, integer or raw`;

/** 16 MiB prints a million lines, which is as much as an editor's console can handle. */
const LONGEST_VALUE = 16 * 1024 * 1024;

export const XX_HELP = `Print all of a value: x without the count.
Usage: xx[/FORMAT] EXPRESSION
It says how long the value is and how that is known, and then prints it in giant words.
FORMAT is ${FORMAT_CHOICES.replace(', integer or raw', ' or integer')}.
For example: xx buffer, xx/C packet, xx/dw counts, xx/s $rdi`;

/** An array of this many addresses stays well under GDB's `max-value-size`. */
const ADDRESSES_PER_COMMAND = 1000;
const ON_ONE_LINE = ['print elements unlimited', 'print array off', 'print array-indexes off'];

const STRING_PREFIXES: Partial<Record<number, string>> = { 2: 'u', 4: 'U' };

/** A multiple of the row size for every word size. */
const CHUNK_BYTES = 256 * 1024;

/** How to print a value: in one of the formats of `x`, or as one hex string, one integer or raw bytes. */
export interface DumpFormat {
  style: WordFormat | 's' | 'i' | 'hex' | 'integer' | 'raw';
  /** The word size in bytes, if the user gave one. */
  unit?: number;
  /** Whether each row ends with its bytes as text. */
  hasText?: boolean;
}

/** Parses `xw`, `/xw` or a format name. As with `x`, letters come in any order, and the last format or size wins. */
export function parseFormat(text: string): DumpFormat {
  const letters = text.replace(/^\//, '');
  const named = NAMED_STYLES.get(letters);
  if (named) return { style: named };
  if (/\d/.test(letters)) throw new Error(`The format "${text}" needs no count: the whole value is printed.`);
  const format: DumpFormat = { style: 'x' };
  for (const letter of letters) {
    const style = FORMAT_LETTERS.find((each) => each === letter);
    if (style) format.style = style;
    else if (letter === 'C') format.hasText = true;
    else if (UNIT_SIZES[letter]) format.unit = UNIT_SIZES[letter];
    else throw new Error(`"${text}" is not a format. Give ${FORMAT_CHOICES}.`);
  }
  return format;
}

/** `x` without the count. */
export async function runXx(frame: Frame, argument: string): Promise<string> {
  const [, letters = '', expression = ''] = /^(\/-?\w*)?\s*(.*)/s.exec(argument.trim()) ?? [];
  const format = parseFormat(letters);
  if (format.style === 'raw') throw new Error('The console holds only text. Use xx/hex, or `giantword show`.');
  if (!expression) throw new Error('xx needs an expression, as in: xx buffer');
  const extent = await findExtent(frame, expression);
  if (extent.length > LONGEST_VALUE) {
    throw new Error(
      `${expression} is ${countOf(extent.length, 'byte')} long, and the console shows at most ${LONGEST_VALUE}. ` +
        'Use "Giantword: Inspect Memory" or `giantword show`, which have no limit.',
    );
  }
  let text = heading(expression, extent);
  for await (const chunk of dump(frame, extent, format)) text += chunk.toString();
  return text;
}

export function heading(expression: string, extent: Extent): string {
  const { memoryReference, source, evidence, allocated, freedBy } = extent;
  const where = parseAddress(memoryReference) === undefined ? 'with no address' : `at ${memoryReference}`;
  const stacks = stackLines('allocated', allocated) + stackLines('freed', freedBy);
  return `${expression}: ${lengthInWords(extent)} ${where} (${source})\n${evidence}\n${stacks}`;
}

/** The frames that have source, from the user's call outwards. Paths are absolute, so that the editor links them. */
function stackLines(verb: string, trace: Trace | undefined): string {
  const own = trace?.stack.slice(trace.stack.indexOf(trace.site)).filter(({ path }) => path?.startsWith('/')) ?? [];
  const lines = own.map(({ function: name = '??', path = '', line = 0 }) => `${name} at ${path}:${line}\n`);
  return lines.map((line, index) => `  ${index === 0 ? `${verb} in` : 'called from'} ${line}`).join('');
}

/** Yields a whole value in chunks, as `xx` and `giantword show` print it. Only `raw` yields bytes. */
export async function* dump(frame: Frame, extent: Extent, format: DumpFormat): AsyncGenerator<string | Buffer> {
  const { style, unit } = format;
  const address = parseAddress(extent.memoryReference);
  switch (style) {
    case 'raw':
      yield* readWithoutHoles(frame, extent);
      break;
    case 'hex':
      for await (const { bytes } of readChunks(frame, extent)) yield hexDigits(bytes, 'big');
      yield '\n';
      break;
    case 'integer':
      yield `${toUnsigned(await readWhole(frame, extent), extent.byteOrder).toString()}\n`;
      break;
    case 's':
      // No encoding has 8-byte characters. `x/sg` also falls back to bytes.
      yield stringRows(address ?? 0n, await readWhole(frame, extent), extent.byteOrder, (unit ?? 1) % 8 || 1);
      break;
    case 'i':
      if (address === undefined) throw new Error('This value is not in memory, so GDB cannot disassemble it.');
      yield await instructions(frame, address, extent.length);
      break;
    default:
      yield* wordRows(frame, extent, style, format);
  }
}

/** `x/i` would need a count of instructions, and would move the user's `$_` and next address. */
async function instructions(frame: Frame, start: bigint, length: number): Promise<string> {
  const listing = await frame.console(`disassemble ${formatAddress(start)},+${length}`, { language: 'c' });
  return listing.match(/^(=>| {2}) .*\n/gm)?.join('') ?? '';
}

/** Rows of words, as wide as those of `x`, each prefixed with its address. */
async function* wordRows(
  frame: Frame,
  extent: Extent,
  format: WordFormat,
  { unit: chosenUnit, hasText }: DumpFormat,
): AsyncGenerator<string> {
  const unit = chosenUnit ?? (await defaultUnit(frame, format));
  const wordsPerRow = Math.min(8, 16 / unit);
  for await (const { address, bytes } of readChunks(frame, extent)) {
    const plain = inGroups(bytes, unit).map((word) => formatWord(word, extent.byteOrder, format, unit));
    const words = format === 'a' ? await withSymbols(frame, plain) : plain;
    const rowBytes = wordsPerRow * unit;
    const rows = inGroups(words, wordsPerRow).map(
      (row, index) => `${formatAddress(address + BigInt(index * rowBytes))}: ${row.join(' ')}`,
    );
    const width = hasText ? rows.reduce((widest, row) => Math.max(widest, row.length), 0) : 0;
    const textOf = (index: number): string =>
      printableCharacters(bytes.slice(index * rowBytes, (index + 1) * rowBytes));
    yield rows.map((row, index) => (hasText ? `${row.padEnd(width)}  ${textOf(index)}\n` : `${row}\n`)).join('');
  }
}

async function defaultUnit(frame: Frame, format: WordFormat): Promise<number> {
  if (format === 'a') return (await architectureOf(frame)).pointerSize;
  return format === 'c' ? 1 : GIANT_WORD;
}

/** Turns `0x401136` into `0x401136 <main+4>`. */
async function withSymbols(frame: Frame, addresses: string[]): Promise<string[]> {
  const readable = [...new Set(addresses)].filter((address) => !address.includes('?'));
  const named = new Map<string, string>();
  for (const batch of inGroups(readable, ADDRESSES_PER_COMMAND)) {
    const command = withSettings(ON_ONE_LINE, `output/a {${batch.map((address) => `${address}ULL`).join()}}`);
    const texts = (await frame.console(command, { language: 'c' })).slice(1, -1).split(/, (?=0x)/);
    for (const text of texts) named.set(text.replace(/ .*/, ''), text);
  }
  return addresses.map((address) => named.get(address) ?? address);
}

function inGroups<T>(items: T[], size: number): T[][] {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, index) => items.slice(index * size, (index + 1) * size));
}

/** One line per string, as `x/s` prints them. The last string ends where the value does, even without a terminator. */
function stringRows(address: bigint, bytes: Buffer, byteOrder: ByteOrder, unit: number): string {
  let rows = '';
  for (let start = 0, end = 0; start < bytes.length; start = end += unit) {
    while (end < bytes.length && !isTerminator(bytes, end, unit)) end += unit;
    rows += `${formatAddress(address + BigInt(start))}: ${quoted(bytes.subarray(start, end), byteOrder, unit)}\n`;
  }
  return rows;
}

function isTerminator(bytes: Buffer, at: number, unit: number): boolean {
  for (let index = at; index < at + unit; index++) if (bytes[index] !== 0) return false;
  return true;
}

function quoted(bytes: Buffer, byteOrder: ByteOrder, unit: number): string {
  const leftOver = Array.from(bytes.subarray(bytes.length - (bytes.length % unit)), escapeByte).join('');
  return `${STRING_PREFIXES[unit] ?? ''}"${decodeText(bytes, { unit, byteOrder }, escapeText)}${leftOver}"`;
}

interface Chunk {
  /** For a value with no address, the offset into it. */
  address: bigint;
  /** Undefined where unreadable. */
  bytes: (number | undefined)[];
}

async function* readChunks(frame: Frame, { memoryReference, length }: Extent): AsyncGenerator<Chunk> {
  const start = parseAddress(memoryReference) ?? 0n;
  for (let offset = 0; offset < length; offset += CHUNK_BYTES) {
    const bytes = new Array<number | undefined>(Math.min(CHUNK_BYTES, length - offset)).fill(undefined);
    for (let done = 0; done < bytes.length;) {
      const read = await readReference(frame, memoryReference, offset + done, bytes.length - done);
      for (const byte of read.bytes) bytes[done++] = byte;
      done += read.unreadable;
    }
    yield { address: start + BigInt(offset), bytes };
  }
}

/** For the formats that have no way to mark an unreadable byte. */
async function* readWithoutHoles(frame: Frame, extent: Extent): AsyncGenerator<Buffer> {
  for await (const { address, bytes } of readChunks(frame, extent)) {
    const hole = bytes.indexOf(undefined);
    if (hole >= 0) {
      throw new Error(
        `The byte at ${formatAddress(address + BigInt(hole))} is unreadable, and this format cannot show that. ` +
          'The formats x and hex mark such a byte as ??.',
      );
    }
    yield Buffer.from(bytes as number[]);
  }
}

async function readWhole(frame: Frame, extent: Extent): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of readWithoutHoles(frame, extent)) chunks.push(chunk);
  return Buffer.concat(chunks);
}
