import type { Frame } from '../debugger/frame.ts';
import { countOf } from '../format/numbers.ts';
import { findExtent } from '../extents/extent.ts';
import { dump, heading } from './dump/dump.ts';
import { FORMAT_CHOICES, parseFormat } from './dump/format.ts';

/** 16 MiB prints a million lines, which is as much as an editor's console can handle. */
const LONGEST_VALUE = 16 * 1024 * 1024;

export const XX_HELP = `Print all of a value: x without the count.
Usage: xx[/FORMAT] EXPRESSION
It says how long the value is and how that is known, and then prints it in giant words.
FORMAT is ${FORMAT_CHOICES.replace(', integer or raw', ' or integer')}.
For example: xx buffer, xx/C packet, xx/dw counts, xx/s $rdi`;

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
