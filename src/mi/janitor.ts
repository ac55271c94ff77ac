// Nothing of ours runs after a SIGKILL, and a busy GDB does not notice that its input has closed. So a small shell
// waits beside us. We keep it told of what we own, and when our end of its pipe closes, it clears that away.
import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { once } from 'node:events';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { escapeByte } from '../format/utf8.ts';

/** SIGTERM first, on which GDB takes its breakpoints out of an attached process and lets it go. */
const SCRIPT = `
while read -r line; do owned=$line; done
signal() { left=; for each in $owned; do case $each in -*) kill "-$1" "$each" && left=yes;; esac; done; [ "$left" ]; }
signal TERM && for _ in 1 2 3 4 5 6 7 8 9 10; do sleep 0.2; signal INT || break; done
signal KILL
for each in $owned; do case $each in -*) ;; *) rm -rf -- "$(printf "$each")";; esac; done`;

/** A process group as minus its id, and a path in octal escapes. */
const owned = new Set<string>();
let janitor: ChildProcessByStdio<Writable, null, null> | undefined;
let isDismissed = false;

/** Until the returned function is called, a process group or a path is cleared away if this process dies. */
export function entrust(what: { group: number } | { path: string }): () => void {
  const word = 'group' in what ? `-${what.group}` : Array.from(Buffer.from(what.path), escapeByte).join('');
  owned.add(word);
  isDismissed = false;
  tell();
  return () => {
    if (owned.delete(word)) tell();
    if (isDismissed) void dismissJanitor();
  };
}

/** For an orderly end, so that not even the janitor outlives us. It leaves once nothing is left in its care. */
export async function dismissJanitor(): Promise<void> {
  isDismissed = true;
  if (owned.size > 0 || janitor?.pid === undefined || janitor.exitCode !== null || janitor.signalCode !== null) return;
  const leaving = janitor;
  janitor = undefined;
  leaving.ref();
  leaving.stdin.end();
  await once(leaving, 'exit');
}

function tell(): void {
  if (!janitor) {
    janitor = spawn('/bin/sh', ['-c', SCRIPT, 'giantword-janitor'], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      cwd: '/',
    });
    for (const emitter of [janitor, janitor.stdin]) emitter.on('error', () => undefined);
    janitor.unref();
    if (janitor.stdin instanceof Socket) janitor.stdin.unref();
  }
  janitor.stdin.write(`${[...owned].join(' ')}\n`);
}
