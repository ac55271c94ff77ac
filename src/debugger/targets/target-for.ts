import { resolve } from 'node:path';
import type { Config } from '../../config/launch.ts';
import { CoreFile } from './core-file.ts';
import { checkProgram } from './executable.ts';
import { LocalLaunch } from './local-launch.ts';
import { LocalProcess } from './local-process.ts';
import { Remote } from './remote.ts';
import type { Target } from './target.ts';

export function targetFor(config: Config): Target {
  const isRemote = config.target !== undefined || config.server !== undefined;
  if (config.request === 'launch' && !isRemote) return new LocalLaunch(config);
  const program = config.program === undefined ? undefined : checkProgram(resolve(config.program));
  if (config.request === 'launch' || isRemote) return new Remote(config, program);
  return config.pid === undefined ? new CoreFile(config.core ?? '', program) : new LocalProcess(config.pid, program);
}
