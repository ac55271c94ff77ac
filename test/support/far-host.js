// A real OpenSSH server on a pipe. It has mounts and process ids of its own, so each side's files are hidden from the other.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './programs.js';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

/**
 * What is put in `files` appears there as /mnt. `env` has an `ssh` on its PATH that knows the host `far`. `prepare` is a
 * shell command that runs there before the server does.
 */
export function makeFarHost(prepare = ':') {
  const folder = scratchFolder();
  const [files, keys] = ['files', 'files/.keys'].map((name) => join(folder, name));
  mkdirSync(keys, { recursive: true });
  for (const name of ['host', 'user'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(keys, name)]);
  const write = (path, ...lines) => writeFileSync(path, `${lines.join('\n')}\n`, { mode: 0o700 });
  write(
    join(keys, 'config'),
    'HostKey /mnt/.keys/host',
    'AuthorizedKeysFile /mnt/.keys/user.pub',
    'StrictModes no',
    'LogLevel QUIET',
  );

  // Only root can give sshd the rights that it expects of root. Anyone else runs it under their own id.
  const { uid, gid, username } = userInfo();
  write(
    join(folder, 'server'),
    `#!/bin/sh -e`,
    `mount --bind ${files} /mnt`,
    `for hidden in /tmp /run ${PROJECT}; do [ ! -d $hidden ] || mount -t tmpfs none $hidden; done`,
    'mkdir /run/sshd; cd /',
    prepare,
    `${uid === 0 ? '' : `unshare --map-user=${uid} --map-group=${gid}`} /usr/sbin/sshd -i -f /mnt/.keys/config || :`,
    // Ending now would kill whatever is left, and so hide it.
    'for _ in $(seq 100); do ls -d /tmp/giantword-* >/dev/null 2>&1 || break; sleep 0.1; done',
    '{ ls -A /tmp; ps -eo stat=,comm= | grep -v ^Z; } >/mnt/.left; mv /mnt/.left /mnt/left',
  );
  write(
    join(folder, 'config'),
    'Host far',
    `ProxyCommand setsid unshare ${uid === 0 ? '' : '-r'} -mpf --mount-proc ${folder}/server 2>/dev/null`,
    'StrictHostKeyChecking no',
    'UserKnownHostsFile /dev/null',
    'LogLevel ERROR',
  );
  write(join(folder, 'ssh'), '#!/bin/sh', `echo $$ >${folder}/pid`, `exec /usr/bin/ssh -F ${folder}/config "$@"`);
  return {
    files,
    ssh: { host: 'far', user: username, keyfile: join(keys, 'user') },
    env: { ...process.env, PATH: `${folder}:${process.env.PATH}` },
    dropConnection: () => process.kill(Number(readFileSync(join(folder, 'pid'), 'utf8')), 'SIGKILL'),
    /** The files in /tmp and the processes that were there after the connection had ended. Throws until it has. */
    leftovers: () => readFileSync(join(files, 'left'), 'utf8'),
  };
}
