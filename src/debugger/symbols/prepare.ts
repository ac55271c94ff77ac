import type { Config } from '../../config/launch.ts';
import type { Gdb } from '../../mi/gdb.ts';

/** Tells GDB where symbols and sources are, before it loads any. */
export async function prepareSymbols(gdb: Gdb, config: Config): Promise<void> {
  if (config.sysroot !== undefined) await gdb.console(`set sysroot ${config.sysroot}`);
}
