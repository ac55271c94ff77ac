// Sets GDB's search paths for symbols and sources.
import { delimiter, dirname } from 'node:path';
import { localFolder, type Config } from '../../config/launch.ts';
import { quoteFileName } from '../../format/quote.ts';
import type { Gdb } from '../../mi/gdb.ts';
import { SourceMap } from '../../mi/source-map.ts';

/** Tells GDB where symbols and sources are, before it loads any. */
export async function prepareSymbols(gdb: Gdb, config: Config): Promise<void> {
  if (config.pipeTransport) gdb.sourceMap = new SourceMap(config.sourceFileMap);
  const rules = Object.entries(config.pipeTransport ? {} : config.sourceFileMap)
    // GDB takes the first rule that fits, so a folder has to come before its parents.
    .sort(([a], [b]) => b.length - a.length)
    .map(([built, here]) => mappingCommand(built, here));
  await Promise.all([
    config.sysroot !== undefined && gdb.console(`set sysroot ${config.sysroot}`),
    ...rules.map((rule) => gdb.console(rule)),
    addDebugFolders(gdb, config.debugFileDirectories),
    addSourceFolders(gdb, [localFolder(config), dirname(config.program ?? '.')]),
  ]);
}

/** GDB applies it both to the paths that it reports and to those that it is given for breakpoints. */
function mappingCommand(built: string, here: string): string {
  const prefix = built.replace(/[/\\]+$/, '');
  // No rule can match the root. But GDB also looks for each whole path under its source folders.
  if (!prefix) return `directory ${quoteFileName(here)}`;
  return `set substitute-path ${quoteFileName(prefix)} ${quoteFileName(here)}`;
}

/** A reproducible build records its paths relative to a folder that it does not name. These are tried last. */
async function addSourceFolders(gdb: Gdb, folders: string[]): Promise<void> {
  const { value: standard } = await gdb.send('-gdb-show', ['directories']);
  const all = [...standard.split(delimiter), ...folders.filter((folder) => !folder.includes(delimiter))];
  await gdb.console(`set directories ${all.map(quoteFileName).join(' ')}`);
}

async function addDebugFolders(gdb: Gdb, folders: string[]): Promise<void> {
  if (folders.length === 0) return;
  const unusable = folders.find((folder) => folder.includes(delimiter));
  if (unusable) throw new Error(`GDB cannot search ${unusable} for debug files, since its name has a "${delimiter}".`);
  const { value: standard } = await gdb.send('-gdb-show', ['debug-file-directory']);
  await gdb.console(`set debug-file-directory ${[...folders, standard].filter(Boolean).join(delimiter)}`);
}
