import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';

/**
 * Whether a remote target has no operating system. A missing memory map does not show that, since qemu-user has none
 * either. A program started by a kernel has an auxiliary vector, and most Linux executables have `.interp` or an ABI
 * tag.
 */
export async function isBareMetal(gdb: Gdb): Promise<boolean> {
  const [auxiliaryVector = '', files = ''] = await Promise.all(
    ['info auxv', 'info files'].map((command) => unlessRefused(gdb.console(command))),
  );
  if (/AT_(PHDR|ENTRY)/.test(auxiliaryVector) || / is \.(interp|note\.ABI-tag)$/m.test(files)) return false;
  // GDB would read the string behind a returned pointer, which may point at a device.
  await gdb.console('set print finish off');
  return true;
}
