import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { formatWord, type WordFormat } from '../../format/word-formats.ts';
import { GIANT_WORD, printableCharacters } from '../../format/words.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { withSettings } from '../../mi/command.ts';
import type { Extent } from '../../protocol/extent.ts';
import type { DumpFormat } from './format.ts';
import { readChunks } from './pieces.ts';

/** An array of this many addresses stays well under GDB's `max-value-size`. */
const ADDRESSES_PER_COMMAND = 1000;
const ON_ONE_LINE = ['print elements unlimited', 'print array off', 'print array-indexes off'];

/** Rows of words, as wide as those of `x`, each prefixed with its address. */
export async function* wordRows(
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
