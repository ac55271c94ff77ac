import type { Gdb } from '../../mi/gdb.ts';

const DECLINED = /File "(.*)" auto-loading has been declined/;

/** GDB explains how to allow only the first script that it declines to auto-load, and not in terms of launch.json. */
export function adviseOnAutoLoad(gdb: Gdb, say: (text: string) => void): void {
  const declined = new Set<string>();
  gdb.on('printed', (text) => {
    const script = DECLINED.exec(text)?.[1];
    if (script === undefined || declined.has(script)) return;
    declined.add(script);
    // `setupCommands` would be too late: they run after the program's scripts have been looked for.
    const command = JSON.stringify(`add-auto-load-safe-path ${script}`);
    say(`GDB did not load ${script}. If you trust it, add this to launch.json:\n  "gdbArgs": ["-iex", ${command}]\n`);
  });
}
