import { isRemote, type Config } from '../../config/launch.ts';
import { CoreFile } from './core-file.ts';
import { Launch } from './launch.ts';
import { Remote } from './remote.ts';
import { RunningProcess } from './running-process.ts';
import type { Target } from './target.ts';

export function targetFor(config: Config): Target {
  const { program } = config;
  if (isRemote(config)) return new Remote(config, program);
  if (config.request === 'launch') return new Launch(config);
  return config.pid === undefined
    ? new CoreFile(config.core ?? '', program, config.cwd)
    : new RunningProcess(config.pid, program);
}

/** Throws if this operating system cannot debug the target. Call before starting GDB. */
export function checkHost(config: Config): void {
  const isNative = config.request === 'launch' || config.pid !== undefined;
  if (process.platform === 'linux' || !isNative || config.pipeTransport || isRemote(config)) return;
  throw new Error(
    `Giantword can run or attach to a local program only on Linux, and this is ${process.platform}. ` +
      'From here, use "pipeTransport" or "ssh" to run GDB on Linux, "target" for a remote stub, or "core" for a core file.',
  );
}
