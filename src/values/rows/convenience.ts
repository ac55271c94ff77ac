import type { Frame } from '../../debugger/frame.ts';
import { withSettings } from '../../mi/command.ts';
import { PRIVATE_PREFIX } from '../evaluate.ts';
import { describeExpression } from './describe.ts';
import type { Row, Style } from './row.ts';

/** Shown even while void. Any other void variable exists only because someone mentioned its name. */
const ALWAYS = ['$_', '$__', '$_exitcode', '$_exitsignal'];

/** The user's `$variables`, then GDB's. */
export async function convenienceRows(frame: Frame, style: Style): Promise<Row[]> {
  const namesOnly = ['print max-depth 0', 'print elements 1', 'print raw-values on'];
  const listing = await frame.console(withSettings(namesOnly, 'show convenience'));
  const set = listing.match(/^\$\w+(?= = (?!void$|<internal function|<error))/gm) ?? [];
  const names = new Set([...ALWAYS, ...set.filter((name) => !name.startsWith(PRIVATE_PREFIX))]);
  const rank = (name: string): string => `${name.startsWith('$_') ? 1 : 0}${name}`;
  const sorted = [...names].sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  return Promise.all(sorted.map((name) => describeExpression(name, frame, name, style)));
}
