import { stringAt, withElfFile, type ElfImage } from '../debugger/elf.ts';
import type { Frame } from '../debugger/frame.ts';
import type { Gdb } from '../mi/gdb.ts';
import { DYNSYM, SYMBOL32, SYMBOL64, SYMTAB } from './elf.ts';

const THREAD_LOCAL = 6;

export interface ThreadLocalSymbol {
  name: string;
  /** From the start of the block that each thread has for its file. */
  offset: bigint;
  size: bigint;
}

const parsed = new WeakMap<Gdb, Map<string, Promise<ThreadLocalSymbol[]>>>();

/** The thread-local variables that the executable or a library defines. Empty if the file cannot be read. */
export function threadLocalSymbols({ gdb }: Frame, path: string): Promise<ThreadLocalSymbol[]> {
  const files = parsed.get(gdb) ?? new Map<string, Promise<ThreadLocalSymbol[]>>();
  const symbols = files.get(path) ?? withElfFile(path, readSymbols).catch(() => []);
  parsed.set(gdb, files.set(path, symbols));
  return symbols;
}

async function readSymbols(elf: ElfImage): Promise<ThreadLocalSymbol[]> {
  const headers = await elf.sections();
  const header = headers.find(({ type }) => type === SYMTAB) ?? headers.find(({ type }) => type === DYNSYM);
  if (!header || !headers.some(({ name }) => name === '.tdata' || name === '.tbss')) return [];

  const [table, names] = await Promise.all([elf.contents(header), elf.contents(headers[header.link])]);
  const field = elf.is64Bit ? SYMBOL64 : SYMBOL32;
  const symbols: ThreadLocalSymbol[] = [];
  for (let at = 0; at < table.length; at += field.entry) {
    if ((table.readUInt8(at + field.info) & 0xf) !== THREAD_LOCAL || elf.half(table, at + field.section) === 0)
      continue;
    const [offset, size] = [elf.address(table, at + field.value), elf.address(table, at + field.size)];
    symbols.push({ name: stringAt(names, elf.word(table, at)), offset, size });
  }
  return symbols;
}
