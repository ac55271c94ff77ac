import { createReadStream } from 'node:fs';
import { encodingOf } from '../../format/encoding.ts';

/** Far more than any Intel HEX record. A binary file can run for gigabytes without a line break. */
const LONGEST_LINE = 64 * 1024;

/** A text file's lines in batches, whichever line breaks it has, in UTF-8 or in UTF-16. */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  let decoder: TextDecoder | undefined;
  let rest = '';
  for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
    decoder ??= new TextDecoder(encodingOf(bytes));
    // A CR at the very end may be half of a CRLF.
    const lines = (rest + decoder.decode(bytes, { stream: true })).split(/\r?\n|\r(?!$)/);
    rest = (lines.at(-1) ?? '').length > LONGEST_LINE ? '' : (lines.pop() ?? '');
    yield lines;
  }
  yield [rest + (decoder?.decode() ?? '')];
}
