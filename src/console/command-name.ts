import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';

export function firstWord(line: string): string {
  return /^[A-Za-z_][\w-]*/.exec(line)?.[0] ?? '';
}

/** The full name behind an abbreviation or an alias, the user's own included: `continue` for `c` and for `cont`. */
export async function fullNameOf(gdb: Gdb, word: string): Promise<string> {
  if (!word) return word;
  const [help, completion] = await Promise.all([
    unlessRefused(gdb.console(`help ${word}`)),
    unlessRefused(gdb.send('-complete', [word])),
  ]);
  // The help of a command that has aliases starts with all of its names.
  const named = /^([\w-]+)(, [\w-]+)+\n/.exec(help ?? '')?.[1];
  const [match = word, ...others] = completion?.matches ?? [];
  return named ?? (others.length === 0 ? match : word);
}
