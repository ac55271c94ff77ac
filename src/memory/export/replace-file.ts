import { rmSync } from 'node:fs';
import { open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { currentSignal } from '../../mi/cancellation.ts';
import { entrust } from '../../mi/janitor.ts';
import { aboutFile } from '../file-errors.ts';

/** Writes a draft beside `path` and renames it, so that `path` holds either what it held or all of `pieces`. */
export async function replaceFile(path: string, pieces: AsyncIterable<Uint8Array>): Promise<void> {
  // A link stays a link.
  const target = await realpath(path).catch(() => path);
  const old = await stat(target).catch(() => undefined);
  if (old && !old.isFile()) throw new Error(`Cannot write ${path}: it is not a regular file.`);

  const draft = join(dirname(target), `.giantword-${crypto.randomUUID()}.part`);
  const discard = (): void => rmSync(draft, { force: true });
  const release = entrust({ path: draft });
  try {
    const file = await open(draft, 'wx', old?.mode);
    process.once('exit', discard);
    try {
      await writeFile(file, pieces)
        .then(() => file.datasync())
        .finally(() => file.close());
      currentSignal()?.throwIfAborted();
      await rename(draft, target);
    } finally {
      process.off('exit', discard);
      discard();
    }
  } catch (error) {
    throw aboutFile(error, 'write', path);
  } finally {
    release();
  }
}
