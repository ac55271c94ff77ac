import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { quoteFileName } from '../format/quote.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import { readElfSection } from './elf.ts';

const PRINTER_SCRIPT = 'gdb_load_rust_pretty_printers.py';
const RUSTC_TIME_LIMIT_MS = 10_000;

interface Toolchain {
  sysroot: string;
  /** The standard library's sources are recorded as lying under /rustc/COMMIT. */
  commit: string | undefined;
}

/** Does what `rust-gdb` does, if the program asks for Rust's printers. GDB looks for them as it loads the program. */
export async function prepareForRust(gdb: Gdb, program: string, sourceFileMap: Record<string, string>): Promise<void> {
  const scripts = await readElfSection(program, '.debug_gdb_scripts');
  const toolchain = scripts?.includes(PRINTER_SCRIPT) && (await findToolchain());
  if (!toolchain) return;
  const printers = join(toolchain.sysroot, 'lib/rustlib/etc');
  const sources = join(toolchain.sysroot, 'lib/rustlib/src/rust');
  const built = toolchain.commit && `/rustc/${toolchain.commit}`;
  // A second rule for a folder would replace the user's.
  const needsRule = built && !(built in sourceFileMap || `${built}/` in sourceFileMap);
  const commands = [
    `add-auto-load-safe-path ${printers}`,
    `directory ${quoteFileName(printers)}`,
    `python import sys; sys.path.append(${JSON.stringify(printers)})`,
    ...(needsRule ? [`set substitute-path ${built} ${quoteFileName(sources)}`] : []),
  ];
  await Promise.all(commands.map((command) => unlessRefused(gdb.console(command))));
}

async function findToolchain(): Promise<Toolchain | undefined> {
  // An editor that was not started from a shell may lack rustup's folder in its PATH.
  for (const rustc of ['rustc', join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'bin/rustc')]) {
    const [sysroot, version] = await Promise.all([ask(rustc, '--print=sysroot'), ask(rustc, '-vV')]);
    if (sysroot) return { sysroot, commit: /^commit-hash: ([\da-f]+)$/m.exec(version)?.[1] };
  }
  return undefined;
}

/** Empty if there is no such compiler, or it fails. */
function ask(rustc: string, option: string): Promise<string> {
  return promisify(execFile)(rustc, [option], { timeout: RUSTC_TIME_LIMIT_MS }).then(
    ({ stdout }) => stdout.trim(),
    () => '',
  );
}
