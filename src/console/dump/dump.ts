import type { Frame } from '../../debugger/frame.ts';
import { countOf, formatAddress, parseAddress } from '../../format/numbers.ts';
import { hexDigits, toUnsigned } from '../../format/words.ts';
import type { Extent } from '../../protocol/extent.ts';
import type { DumpFormat } from './format.ts';
import { readPieces, readWhole, readWithoutHoles } from './pieces.ts';
import { stringRows } from './strings.ts';
import { wordRows } from './words.ts';

export function heading(expression: string, { memoryReference, length, exact, source, evidence }: Extent): string {
  const where = parseAddress(memoryReference) === undefined ? 'with no address' : `at ${memoryReference}`;
  return `${expression}: ${exact ? '' : 'up to '}${countOf(length, 'byte')} ${where} (${source})\n${evidence}\n`;
}

/** All of a value as `xx` and `giantword show` print it, a piece at a time. Only `raw` gives bytes. */
export async function* dump(frame: Frame, extent: Extent, format: DumpFormat): AsyncGenerator<string | Buffer> {
  const { style, unit } = format;
  const address = parseAddress(extent.memoryReference);
  switch (style) {
    case 'raw':
      yield* readWithoutHoles(frame, extent);
      break;
    case 'hex':
      for await (const { bytes } of readPieces(frame, extent)) yield hexDigits(bytes, 'big');
      yield '\n';
      break;
    case 'integer':
      yield `${toUnsigned(await readWhole(frame, extent), extent.byteOrder).toString()}\n`;
      break;
    case 's':
      // No text has 8-byte characters, and `x/sg` falls back to bytes too.
      yield stringRows(address ?? 0n, await readWhole(frame, extent), extent.byteOrder, (unit ?? 1) % 8 || 1);
      break;
    case 'i':
      if (address === undefined) throw new Error('This value is not in memory, so GDB cannot disassemble it.');
      yield await instructions(frame, address, extent.length);
      break;
    default:
      yield* wordRows(frame, extent, style, unit);
  }
}

/** `x/i` would need a count of instructions, and would move the user's `$_` and next address. */
async function instructions(frame: Frame, start: bigint, length: number): Promise<string> {
  const listing = await frame.console(`disassemble ${formatAddress(start)},+${length}`, { language: 'c' });
  return listing.match(/^(=>| {2}) .*\n/gm)?.join('') ?? '';
}
