// GDB knows where a symbol without debug information starts, but does not say how long it is. The ELF file does.
import { stringAt, withElfFile, type ElfImage } from '../debugger/elf.ts';
import { byStart, type Span } from './regions.ts';

/** At the address that the file gives it, before loading moves it. */
export interface ElfSymbol extends Span {
  name: string;
  isFunction: boolean;
  /** The source file of a static. */
  sourceFile: string | undefined;
}

export interface Elf {
  sections: Map<string, Span>;
  /** In address order. Only those with a size. */
  symbols: ElfSymbol[];
  /** The contents of the section `BUILD_ID`. */
  buildId: Buffer | undefined;
}

export const BUILD_ID = '.note.gnu.build-id';

export const [SYMTAB, DYNSYM] = [2, 11];
const [NO_TYPE, OBJECT, FUNCTION, FILE, INDIRECT_FUNCTION] = [0, 1, 2, 4, 10];
const [UNDEFINED, ABSOLUTE] = [0, 0xfff1];

/** The offsets of a symbol's fields, and the size of an entry. */
export const SYMBOL32 = { entry: 16, value: 4, size: 8, info: 12, section: 14 };
export const SYMBOL64 = { entry: 24, value: 8, size: 16, info: 4, section: 6 };

/** Throws if the file is not ELF, or is damaged. */
export function readElf(path: string): Promise<Elf> {
  return withElfFile(path, async (elf) => {
    const headers = await elf.sections();
    const sections = new Map(headers.map((header) => [header.name, header]));
    // Stripping leaves the dynamic table, which is a part of the full one.
    const table = headers.find(({ type }) => type === SYMTAB) ?? headers.find(({ type }) => type === DYNSYM);
    const symbols = table ? readSymbols(elf, await elf.contents(table), await elf.contents(headers[table.link])) : [];
    const note = sections.get(BUILD_ID);
    return { sections, symbols, buildId: note && (await elf.contents(note)) };
  });
}

function readSymbols(elf: ElfImage, table: Buffer, names: Buffer): ElfSymbol[] {
  const symbol = elf.is64Bit ? SYMBOL64 : SYMBOL32;
  const symbols: ElfSymbol[] = [];
  let sourceFile = '';
  for (let at = 0; at < table.length; at += symbol.entry) {
    const info = table.readUInt8(at + symbol.info);
    const [type, isLocal] = [info & 0xf, info >> 4 === 0];
    const isFunction = type === FUNCTION || type === INDIRECT_FUNCTION;
    if (type === FILE) sourceFile = stringAt(names, elf.word(table, at));
    if (!isFunction && type !== OBJECT && type !== NO_TYPE) continue;

    const section = elf.half(table, at + symbol.section);
    const size = elf.address(table, at + symbol.size);
    if (size === 0n || section === UNDEFINED || section === ABSOLUTE) continue;
    const start = elf.address(table, at + symbol.value);
    const name = stringAt(names, elf.word(table, at));
    symbols.push({ name, start, end: start + size, isFunction, sourceFile: (isLocal && sourceFile) || undefined });
  }
  return symbols.sort((a, b) => byStart(a, b) || Number(a.end - b.end));
}
