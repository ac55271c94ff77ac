import { join } from 'node:path';
import { cacheFolder, run } from './run.js';

/** Those that `scripts/install-gdb` knows. */
export const GDBS = ['16', 'minimal'];

/** Returns the path of that GDB. */
export function ensureGdb(name) {
  const folder = join(cacheFolder, 'gdbs', name);
  run('scripts/install-gdb', [name, folder]);
  return join(folder, 'bin', 'gdb');
}
