// How other debuggers say that GDB runs elsewhere: cppdbg's `pipeTransport`, and Native Debug's `ssh`.
import { toPath } from '../paths.ts';
import { invalid } from '../validate.ts';
import type { Draft } from './draft.ts';
import { isSet } from './leftovers.ts';
import type { PeerConfig } from './schema.ts';

/** Nobody can answer a prompt, and a link that has gone silent is given up after 45 s. */
const SSH_OPTIONS = ['-T', '-o', 'BatchMode=yes', '-o', 'ServerAliveInterval=15'];

export function translateTransport({ pipeTransport, ssh }: PeerConfig, draft: Draft): void {
  if (isSet(pipeTransport) && isSet(ssh)) throw invalid('"ssh" cannot go with "pipeTransport"');
  if (ssh && isSet(ssh)) fromSsh(ssh, draft);
  else if (pipeTransport && isSet(pipeTransport)) {
    const system = process.platform === 'win32' ? 'windows' : process.platform === 'darwin' ? 'osx' : 'linux';
    draft.set('pipeTransport', { ...pipeTransport, ...pipeTransport[system] });
  }
}

function fromSsh(ssh: NonNullable<PeerConfig['ssh']>, draft: Draft): void {
  const { host, port, user, password, keyfile, cwd, bootstrap, forwardX11, sourceFileMap } = ssh;
  if (password) {
    throw invalid(
      '"ssh.password" is refused, since launch.json is plain text and is often shared. Use "ssh.keyfile" or an SSH agent',
    );
  }
  if (!host) throw invalid('"ssh" needs a "host"');
  const pipeArgs = [
    ...SSH_OPTIONS,
    ...(port ? ['-p', String(port)] : []),
    ...(user ? ['-l', user] : []),
    ...(keyfile ? ['-i', toPath(keyfile)] : []),
    ...(forwardX11 ? ['-X'] : []),
    ...['--', host],
    ...(bootstrap ? [`{ ${bootstrap}\n} </dev/null && \${debuggerCommand}`] : []),
  ];
  draft.set('pipeTransport', { pipeProgram: 'ssh', pipeArgs });
  // There, the outer `cwd` is this machine's copy of `ssh.cwd`.
  const copy = draft.keys.cwd;
  draft.merge('sourceFileMap', sourceFileMap ?? (cwd && typeof copy === 'string' ? { [cwd]: copy } : undefined));
  if (cwd) draft.keys.cwd = cwd;
}
