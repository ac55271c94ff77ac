/** GDB repeats every command but these. */
const NEVER_REPEATED = new Set(
  (
    'add-symbol-file alias attach commands compile core-file define delete detach directory disconnect document ' +
    'exec-file file guile if kill load python remove-symbol-file run sharedlibrary source start starti symbol-file ' +
    'target while'
  ).split(' '),
);

/** What an empty line runs after `command`, whose full name is `name`. Over MI, GDB repeats nothing by itself. */
export function repetitionOf(name: string, command: string): string | undefined {
  if (NEVER_REPEATED.has(name)) return undefined;
  // These continue from where they stopped.
  if (name === 'x') return 'x';
  if (name === 'list') return /\s-$/.test(command) ? 'list -' : 'list';
  const listing = name === 'show' && /^\S+\s+(values|commands)\b/.exec(command)?.[1];
  return listing ? `show ${listing} +` : command;
}
