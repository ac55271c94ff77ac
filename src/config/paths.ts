import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../format/errors.ts';

export function expandHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, () => homedir());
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
