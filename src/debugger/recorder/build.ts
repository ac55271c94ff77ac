// Compiles the recorder for `trackAllocations` on first use, so that the extension holds no binary.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { messageOf } from '../../format/errors.ts';
import type { Gdb } from '../../mi/gdb.ts';
import { forEachSymbol, withElfFile, type ElfImage } from '../elf.ts';
import { machineOf } from '../machine/machine.ts';

/** The build copies them beside this code. */
const SOURCES = ['recorder.c', 'stack.h'].map((name) => fileURLToPath(new URL(name, import.meta.url)));
/** Without -g, so that a step never enters the recorder. */
const FLAGS = [
  ...['-shared', '-fPIC', '-O2', '-std=gnu11', '-fvisibility=hidden', '-fno-builtin', '-fno-optimize-sibling-calls'],
  ...['-fasynchronous-unwind-tables', '-Wl,-z,defs', '-ldl'],
];
/** Without `gcc-multilib`, Debian has the kernel's headers only in this folder. */
const FOR_32_BITS = ['-m32', '-idirafter', '/usr/include/x86_64-linux-gnu'];
const COMPILERS = ['cc', 'gcc', 'clang'];

/** Returns the path of the library to preload. Throws, with the reason, if this program cannot be tracked. */
export async function recorderFor(gdb: Gdb, program: string): Promise<string> {
  if (!machineOf(gdb).isLocal) throw new Error('GDB runs on another machine');
  const { interpreter, is64Bit } = await withElfFile(gdb, program, checkLinking);
  const compilers = interpreter.includes('musl') ? ['musl-gcc', ...COMPILERS] : COMPILERS;
  const flags = [...FLAGS, ...(is64Bit || !process.arch.includes('64') ? [] : FOR_32_BITS)];
  const hash = createHash('sha256').update([interpreter, libcVersion(), ...flags].join());
  for (const source of SOURCES) hash.update(await readFile(source));

  const folder = await privateCache();
  const library = join(folder, `recorder-${hash.digest('hex').slice(0, 16)}.so`);
  if (/[\s:]/.test(library)) throw new Error(`LD_PRELOAD cannot name ${library}. Set XDG_CACHE_HOME to a plainer path`);
  if (!(await stat(library).catch(() => undefined))) await compile(compilers, flags, library);
  return library;
}

async function checkLinking(elf: ElfImage): Promise<{ interpreter: string; is64Bit: boolean }> {
  const sections = await elf.sections();
  const section = sections.find(({ name }) => name === '.interp');
  if (!section) throw new Error('the program is statically linked, so nothing can be preloaded into it');
  // Hide the full symbol table, so that only the dynamic symbols are visited.
  const dynamic = sections.map((each) => (each.name === '.symtab' ? { ...each, type: 0 } : each));
  await forEachSymbol(elf, dynamic, ({ isDefined, readName }) => {
    const name = readName();
    if (/^__[atm]san_init/.test(name)) throw new Error("the program has a sanitizer's allocator");
    if (name === 'malloc' && isDefined) throw new Error('the program has its own malloc built in');
  });
  return { interpreter: (await elf.contents(section)).toString(), is64Bit: elf.is64Bit };
}

/** Part of the cache key, since systems with different C libraries may share a home folder. */
function libcVersion(): string {
  const { header } = process.report.getReport() as { header?: { glibcVersionRuntime?: string } };
  return header?.glibcVersionRuntime ?? '';
}

/** Its files are loaded into the user's program, so nobody else may have write access. */
async function privateCache(): Promise<string> {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'giantword', 'recorder');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = await stat(folder);
  if (uid !== process.getuid?.() || mode & 0o022) throw new Error(`other users can write to ${folder}`);
  return folder;
}

async function compile(compilers: string[], flags: string[], library: string): Promise<void> {
  // Another session may be compiling it too.
  const draft = `${library}.${process.pid}`;
  for (const compiler of compilers) {
    try {
      await promisify(execFile)(compiler, [SOURCES[0] ?? '', ...flags, '-o', draft]);
      await rename(draft, library);
      return;
    } catch (error) {
      await rm(draft, { force: true });
      const { code, stderr } = error as { code?: unknown; stderr?: string };
      if (code === 'ENOENT') continue;
      const reason = /^.*(error|cannot).*$/m.exec(stderr ?? '')?.[0] ?? messageOf(error);
      throw new Error(`${compiler} cannot compile the recorder: ${reason}`, { cause: error });
    }
  }
  throw new Error(`there is no C compiler for the recorder. Install one of ${COMPILERS.join(', ')}`);
}
