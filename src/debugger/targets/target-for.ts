import { isRemote, type Config } from '../../config/launch.ts';
import { CoreFile } from './core-file.ts';
import { checkProgram } from './executable.ts';
import { LocalLaunch } from './local-launch.ts';
import { LocalProcess } from './local-process.ts';
import { Remote } from './remote.ts';
import type { Target } from './target.ts';

export function targetFor(config: Config): Target {
  if (config.request === 'launch' && !isRemote(config)) return new LocalLaunch(config);
  const program = config.program === undefined ? undefined : checkProgram(config.program);
  if (config.request === 'launch' || isRemote(config)) return new Remote(config, program);
  return config.pid === undefined ? new CoreFile(config.core ?? '', program) : new LocalProcess(config.pid, program);
}
