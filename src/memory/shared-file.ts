import { join } from 'node:path';
import { inPrivateFolder } from '../debugger/private-folder.ts';

/**
 * Lends the name of a file through which GDB and the adapter can pass memory in bulk. Undefined if that fails, as
 * where the two see different file systems. MI is then the way, and it reports a deadline or a dead GDB itself.
 */
export function throughFile<T>(work: (file: string) => Promise<T>): Promise<T | undefined> {
  return inPrivateFolder(async (folder) =>
    // `dump` and `restore` have no way to quote a file name.
    /\s/.test(folder) ? undefined : work(join(folder, 'memory')),
  ).catch(() => undefined);
}
