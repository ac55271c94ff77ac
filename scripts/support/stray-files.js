import { spawnSync } from 'node:child_process';
import { closeSync, lstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { ScriptError } from './run.js';

export const LARGEST_FILE = 500_000;

/** An ELF header up to the end of `e_type`. */
const HEAD_LENGTH = 18;
const BIG_ENDIAN = 2;
const ET_CORE = 4;

/** Throws if a checkout holds a core dump, or a large file that git does not ignore. */
export function checkForStrayFiles(folder) {
  const problems = strayFilesIn(folder);
  if (!problems) console.log('This is not a git checkout, so there is nothing to check.');
  else if (problems.length > 0) throw new ScriptError(problems.join('\n'));
}

/** A sentence for each such file. Undefined where the folder is not a git checkout. */
export function strayFilesIn(folder) {
  const list = (...flags) => {
    const { status, stdout } = spawnSync('git', ['ls-files', '-z', ...flags], { cwd: folder, maxBuffer: Infinity });
    return status === 0 ? stdout.toString().split('\0').slice(0, -1) : undefined;
  };
  const tracked = list('--cached');
  if (!tracked) return undefined;
  const unignored = new Set([...tracked, ...list('--others', '--exclude-standard')]);
  // Ignored files too, since .gitignore has the usual names of dumps.
  return [...tracked, ...list('--others', '--exclude=node_modules')].flatMap((name) => {
    const file = onDisk(join(folder, name)) ?? inIndex(folder, name);
    const remedy = tracked.includes(name) ? 'Remove it with git rm.' : 'Delete it, or move it out of the checkout.';
    if (isCoreDump(file.head)) return `${name} is a core dump, which can hold secrets. ${remedy}`;
    if (file.size > LARGEST_FILE && unignored.has(name)) return `${name} is over ${LARGEST_FILE / 1000} KB. ${remedy}`;
    return [];
  });
}

function onDisk(path) {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const head = Buffer.alloc(HEAD_LENGTH);
  if (stats.isFile()) {
    const descriptor = openSync(path);
    readSync(descriptor, head);
    closeSync(descriptor);
  }
  return { head, size: stats.size };
}

/** A file that was deleted without `git rm` is still tracked. Only enough is read to tell that it is too large. */
function inIndex(folder, name) {
  const { stdout } = spawnSync('git', ['cat-file', 'blob', `:./${name}`], { cwd: folder, maxBuffer: LARGEST_FILE + 1 });
  return { head: stdout, size: stdout.length };
}

function isCoreDump(head) {
  if (head.length < HEAD_LENGTH || head.toString('latin1', 0, 4) !== '\x7fELF') return false;
  return (head[5] === BIG_ENDIAN ? head.readUInt16BE(16) : head.readUInt16LE(16)) === ET_CORE;
}
