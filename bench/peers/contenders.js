import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ensureDebianPackages } from '../../scripts/support/debian-packages.js';
import { ensureGdb } from '../../scripts/support/gdbs.js';
import { cacheFolder, run } from '../../scripts/support/run.js';
import { CLI } from '../../test/support/programs.js';
import { DapDriver } from './dap-driver.js';
import { MiDriver } from './mi-driver.js';

const CDT = 'cdt-gdb-adapter@1.7.0';

export const [OURS, OURS_16, GDB_DAP, CDT_NAME, LLDB] = [
  'Giantword',
  'Giantword, GDB 16',
  'GDB 16 DAP',
  'cdt',
  'lldb-dap',
];

/** Installs the peers outside the package. Returns, by name, a function that starts each contender. */
export function contenders() {
  ensureDebianPackages(['debugging', 'compiling', 'benchmarking']);
  const gdb16 = ensureGdb('16');
  const folder = join(cacheFolder, 'cdt');
  const cdt = join(folder, 'node_modules/cdt-gdb-adapter/dist/debugAdapter.js');
  if (!existsSync(cdt)) run('npm', ['install', '--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund', CDT]);

  const giantword = (PATH) => () =>
    new DapDriver(['env', `PATH=${PATH}`, process.execPath, CLI, 'dap'], { keys: (args) => ({ args }) });
  const asString = (args) => ({ arguments: args.map((word) => `'${word}'`).join(' ') });
  return {
    [OURS]: giantword(process.env.PATH),
    [OURS_16]: giantword(`${dirname(gdb16)}:${process.env.PATH}`),
    [GDB_DAP]: () => new DapDriver([gdb16, '-q', '-i=dap'], { keys: (args) => ({ args }), startsAtLaunch: true }),
    [CDT_NAME]: () => new DapDriver([process.execPath, cdt], { keys: asString }),
    [LLDB]: () => new DapDriver(['lldb-dap-19'], { keys: (args) => ({ args }) }),
    'raw MI': () => new MiDriver('gdb'),
    'raw MI, GDB 16': () => new MiDriver(gdb16),
  };
}
