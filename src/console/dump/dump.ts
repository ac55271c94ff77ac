import type { Frame } from '../../debugger/frame.ts';
import { lengthInWords } from '../../protocol/wording.ts';
import { formatAddress, parseAddress } from '../../format/numbers.ts';
import { hexDigits, toUnsigned } from '../../format/words.ts';
import type { Extent, Trace } from '../../protocol/extent.ts';
import type { DumpFormat } from './format.ts';
import { readChunks, readWhole, readWithoutHoles } from './pieces.ts';
import { stringRows } from './strings.ts';
import { wordRows } from './words.ts';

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
