import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new temporary folder that only this user can enter. */
export function makePrivateFolder(): Promise<string> {
  return mkdtemp(join(tmpdir(), 'giantword-'));
}

export function removeFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true });
}

export async function inPrivateFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await makePrivateFolder();
  try {
    return await work(folder);
  } finally {
    await removeFolder(folder);
  }
}
