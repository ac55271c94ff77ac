import type { Frame } from '../debugger/frame.ts';
import { countOf } from '../format/numbers.ts';
import { findExtent } from '../values/extent/find-extent.ts';
import { dump } from './dump.ts';

/** Already a million lines, and more than an editor's console takes in its stride. */
const LONGEST_VALUE = 16 * 1024 * 1024;

/** `x` without the count. */
export async function runXx(frame: Frame, argument: string): Promise<string> {
  const expression = argument.trim();
  if (!expression) throw new Error('xx needs an expression, as in: xx buffer');
  const extent = await findExtent(frame, expression);
  if (extent.length > LONGEST_VALUE) {
    throw new Error(
      `${expression} is ${countOf(extent.length, 'byte')} long, and the console shows at most ${LONGEST_VALUE}. ` +
        'Use "Giantword: Inspect Memory" or `giantword show`, which have no limit.',
    );
  }
  let text = '';
  for await (const piece of dump(frame, expression, extent)) text += piece;
  return text;
}
