import type { Call } from '../commands/calls.ts';
import { FORMAT_LETTERS, formatAt, TAKES_FORMAT, takesUnits, UNITS } from '../syntax/format.ts';
import type { Line } from '../syntax/lines.ts';
import { matchAt } from '../syntax/tokens.ts';
import { replacement, type Problem } from './problem.ts';

/** A count after the letters, which GDB parses as part of the address. A leading 0 is a real address: `x/x0x1000`. */
const LATE_COUNT = /(?!0)\d+[a-z]*(?!\S)/y;

export function checkFormat(line: Line, { command, from }: Call): Problem | undefined {
  const name = command?.name ?? '';
  const format = TAKES_FORMAT.has(name) ? formatAt(line.text, from) : undefined;
  if (!format) return undefined;
  const { count, letters } = format;
  const late = name === 'x' && letters ? matchAt(LATE_COUNT, line.text, format.end) : undefined;
  const span = line.span(from, format.end + (late?.length ?? 0));
  const problem = (message: string, better?: string): Problem => ({
    ...span,
    code: 'bad-format',
    message,
    fixes: better === undefined ? [] : [replacement(span, better)],
  });

  if (late) {
    const better = `/${parseInt(late)}${letters}${late.replace(/^\d+/, '')}`;
    return problem(`The count has to come first: x${better}. Here GDB takes it for part of the address.`, better);
  }
  const unknown = Array.from(letters).find((letter) => !FORMAT_LETTERS[letter] && !UNITS[letter]);
  if (unknown) return problem(`"${unknown}" is neither a format (x d u o t a c f s i z) nor a size (b h w g).`);
  if (takesUnits(name)) return undefined;
  const plain = letters.replace(/[bhwg]/g, '');
  const better = plain ? `/${plain}` : undefined;
  if (count && Number(count) !== 1) return problem(`"${name}" takes no count. "x" does.`, better);
  if (plain !== letters) return problem(`"${name}" takes no size. "x" does.`, better);
  return /i[rm]*$/.test(letters) ? problem(`"${name}" cannot show instructions. "x/i" can.`) : undefined;
}
