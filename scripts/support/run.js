// The files in this folder run before `npm ci` has, so they import nothing but Node itself.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(fileURLToPath(import.meta.url), '../../..');

/** For the editors and debuggers that tests and benchmarks install. */
export const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'giantword');

/** A failure that its message explains in full. */
export class ScriptError extends Error {}

/** Runs a command in the project's root, in the user's sight, and throws if it fails. */
export function run(command, args = [], options = {}) {
  const { error, status, signal } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (status === 0) return;
  const cause = error?.message ?? (signal ? `killed by ${signal}` : `exit code ${status}`);
  throw new ScriptError(`Failed (${cause}): ${[command, ...args].join(' ')}`);
}

/** Runs the executable of an installed npm package. */
export function runTool(name, args, options) {
  run(join(root, 'node_modules', '.bin', name), args, options);
}

export function findOnPath(command) {
  const candidates = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command));
  return candidates.find((file) => existsSync(file));
}

/** Runs a step and tells whether it worked. A failure is reported and sets the exit code. */
export async function attempt(step) {
  try {
    await step();
    return true;
  } catch (error) {
    console.error(error instanceof ScriptError ? error.message : error);
    process.exitCode = 1;
    return false;
  }
}
