import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';

/**
 * Whether a remote target has no operating system. The lack of a memory map does not say so, since qemu-user has none
 * either. A program that a kernel has started has an auxiliary vector, and one that is built for Linux mostly says so.
 */
export async function isBareMetal(gdb: Gdb): Promise<boolean> {
  const [auxiliaryVector = '', files = ''] = await Promise.all(
    ['info auxv', 'info files'].map((command) => unlessRefused(gdb.console(command))),
  );
  if (/AT_(PHDR|ENTRY)/.test(auxiliaryVector) || / is \.(interp|note\.ABI-tag)$/m.test(files)) return false;
  // GDB would read the text behind a pointer that a function returns.
  await gdb.console('set print finish off');
  return true;
}
