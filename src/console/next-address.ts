// Keeps a bare `x` continuing from the user's last address, despite our own commands.
import type { Frame } from '../debugger/frame.ts';
import { GdbError, unlessRefused } from '../mi/errors.ts';

const ROW_ADDRESS = /^(?:=> | {3})?(0x[\da-f]+)(?: <.*>)?:\t/gm;
/** Instructions and strings, whose lengths only GDB knows. */
const UNEVEN_ROWS = /^(=> | {3})0x|:\t[uU]?"/;
const IN_C = { language: 'c' };

/**
 * The address at which a bare `x` continues. GDB moves it whenever it prints a value from memory, even for our own
 * `output`, and cannot report it. So we compute it after each user command and restore it before the next.
 */
export class NextAddress {
  private address: string | undefined;

  /** Printing an empty array moves the address there, and reads nothing. */
  async restore(frame: Frame): Promise<void> {
    if (this.address) await unlessRefused(frame.console(`output *(int (*)[0]) ${this.address}`, IN_C));
  }

  async follow(frame: Frame, name: string, command: string, output: string): Promise<void> {
    const rows = rowAddresses(output);
    if (name === 'x') this.address = await afterExamining(frame, command, output);
    else if (name === 'print') this.address = (await addressOf(frame, '&$ + 1')) ?? this.address;
    else if (name === 'info' && /^\S+\s+(b|line\b)/.test(command)) this.address = await addressOf(frame, '$_');
    // A user-defined command that ran `x`.
    else if (rows.length > 0 && !UNEVEN_ROWS.test(output)) this.address = await addressOf(frame, '$_ + 1');
  }
}

async function afterExamining(frame: Frame, command: string, output: string): Promise<string | undefined> {
  const [, backward, letters = ''] = /\/(-)?\d*([a-z]*)/.exec(/^\w+\s*\/\S*/.exec(command)?.[0] ?? '') ?? [];
  const rows = rowAddresses(output);
  const [first] = rows;
  if (backward || !first) return first;
  if (!UNEVEN_ROWS.test(output)) return addressOf(frame, '$_ + 1');
  // Examining one extra row reveals the next address. Repeating the user's count then restores `$_`, `$__` and the
  // count.
  const examine = (count: number): Promise<string> =>
    frame.console(`x/${count}${letters} ${first}`, IN_C).catch((error: unknown) => {
      if (error instanceof GdbError) return error.text;
      throw error;
    });
  const [longer] = await Promise.all([examine(rows.length + 1), examine(rows.length)]);
  return rowAddresses(longer)[rows.length];
}

function rowAddresses(output: string): string[] {
  return Array.from(output.matchAll(ROW_ADDRESS), ([, address = '']) => address);
}

function addressOf(frame: Frame, pointer: string): Promise<string | undefined> {
  return unlessRefused(frame.console(`output/x (char *) (${pointer})`, IN_C));
}
