import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../format/errors.ts';

export function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, () => homedir());
}

/** Where GDB looks for the user's own init files, whether or not they are there. */
export function homeInitFiles(): string[] {
  const folder = join(process.env.XDG_CONFIG_HOME ?? join(homedir(), '.config'), 'gdb');
  return ['gdbinit', 'gdbearlyinit'].flatMap((name) => [join(folder, name), join(homedir(), `.${name}`)]);
}

/** A path from what a user or an editor wrote for one, which may be a `file:` URI or start with `~`. */
export function toPath(written: string): string {
  try {
    return /^file:/i.test(written) ? fileURLToPath(written) : expandHome(written);
  } catch (error) {
    throw new Error(`${written} does not name a file on this machine: ${messageOf(error)}`, { cause: error });
  }
}

/** A relative path starts from `folder`, unless the file is only to be found from the adapter's own. */
export function locate(written: string, folder: string): string {
  const [near, far] = [resolve(folder, toPath(written)), resolve(toPath(written))];
  return existsSync(near) || !existsSync(far) ? near : far;
}
