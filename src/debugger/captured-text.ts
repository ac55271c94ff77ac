// Captured text. `thread apply`, `frame apply` and `pipe` capture what another command prints. GDB 18 captures it after
// wrapping it in MI records, so `thread apply all print 1` prints ~"$1 = 1\n".
import { quoteFileName } from '../format/quote.ts';
import type { Gdb } from '../mi/gdb.ts';
import { parseLine } from '../mi/line-parser.ts';
import { isAtLeast } from './gdb-version.ts';

const FIRST_TO_WRAP = 18;

/** Text that GDB does not wrap, such as a frame's heading, can come before a record on the same line. */
const RECORD = /~"[^"\\\n]*(?:\\.[^"\\\n]*)*"\n/g;

/** Removes that wrapping from all later console text of this GDB. */
export function unwrapCapturedText(gdb: Gdb): void {
  if (isAtLeast(gdb, FIRST_TO_WRAP)) gdb.divertText = unwrapped;
}

/** Rewrites a command so that its captured text is not wrapped, for text that is piped to another program. */
export function withPlainCapture(gdb: Gdb, command: string): string {
  return isAtLeast(gdb, FIRST_TO_WRAP) ? `interpreter-exec console ${quoteFileName(command)}` : command;
}

/** Each capture adds a layer, and `thread apply all frame apply all` makes two. */
function unwrapped(text: string): string {
  return text.replace(RECORD, (line) => {
    const record = parseLine(Buffer.from(line.slice(0, -1)).toString('latin1'));
    return record && 'text' in record ? unwrapped(record.text) : line;
  });
}
