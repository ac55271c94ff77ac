// GDB knows where a symbol without debug information starts, but does not say how long it is. The ELF file does.
import { open, type FileHandle } from 'node:fs/promises';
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

interface SectionHeader extends Span {
  nameOffset: number;
  type: number;
  offset: number;
  link: number;
}

export const BUILD_ID = '.note.gnu.build-id';

const MAGIC = '\x7fELF';
const [SYMTAB, DYNSYM] = [2, 11];
const [NO_TYPE, OBJECT, FUNCTION, FILE, INDIRECT_FUNCTION] = [0, 1, 2, 4, 10];
const [UNDEFINED, ABSOLUTE] = [0, 0xfff1];

/** The offsets of fields, and the sizes of table entries. */
const ELF32 = {
  file: { sections: 32, sectionCount: 48, sectionNames: 50 },
  section: { entry: 40, address: 12, offset: 16, size: 20, link: 24 },
  symbol: { entry: 16, value: 4, size: 8, info: 12, section: 14 },
};
const ELF64: typeof ELF32 = {
  file: { sections: 40, sectionCount: 60, sectionNames: 62 },
  section: { entry: 64, address: 16, offset: 24, size: 32, link: 40 },
  symbol: { entry: 24, value: 8, size: 16, info: 4, section: 6 },
};

/** Throws if the file is not ELF, or is damaged. */
export async function readElf(path: string): Promise<Elf> {
  const file = await open(path);
  try {
    const { buffer: header } = await file.read(Buffer.alloc(64), 0, 64, 0);
    if (header.toString('latin1', 0, 4) !== MAGIC) throw new Error(`${path} is not an ELF file.`);
    return await new ElfReader(file, (await file.stat()).size, header).read();
  } finally {
    await file.close();
  }
}

class ElfReader {
  private readonly layout: typeof ELF32;
  private readonly isLittleEndian: boolean;

  constructor(
    private readonly file: FileHandle,
    private readonly fileSize: number,
    private readonly header: Buffer,
  ) {
    this.layout = header[4] === 2 ? ELF64 : ELF32;
    this.isLittleEndian = header[5] === 1;
  }

  async read(): Promise<Elf> {
    const headers = await this.sectionHeaders();
    const names = await this.contents(headers[this.half(this.header, this.layout.file.sectionNames)]);
    const sections = new Map(headers.map((header) => [stringAt(names, header.nameOffset), header]));
    // Stripping leaves the dynamic table, which is a part of the full one.
    const table = headers.find(({ type }) => type === SYMTAB) ?? headers.find(({ type }) => type === DYNSYM);
    const symbols = table ? this.symbols(await this.contents(table), await this.contents(headers[table.link])) : [];
    const note = sections.get(BUILD_ID);
    return { sections, symbols, buildId: note && (await this.contents(note)) };
  }

  private async sectionHeaders(): Promise<SectionHeader[]> {
    const { file, section } = this.layout;
    const length = this.half(this.header, file.sectionCount);
    const table = await this.bytes(Number(this.address(this.header, file.sections)), length * section.entry);
    return Array.from({ length }, (_, index) => {
      const entry = table.subarray(index * section.entry);
      const start = this.address(entry, section.address);
      return {
        nameOffset: this.word(entry, 0),
        type: this.word(entry, 4),
        start,
        end: start + this.address(entry, section.size),
        offset: Number(this.address(entry, section.offset)),
        link: this.word(entry, section.link),
      };
    });
  }

  private symbols(table: Buffer, names: Buffer): ElfSymbol[] {
    const { symbol } = this.layout;
    const symbols: ElfSymbol[] = [];
    let sourceFile = '';
    for (let at = 0; at < table.length; at += symbol.entry) {
      const info = table.readUInt8(at + symbol.info);
      const [type, isLocal] = [info & 0xf, info >> 4 === 0];
      const isFunction = type === FUNCTION || type === INDIRECT_FUNCTION;
      if (type === FILE) sourceFile = stringAt(names, this.word(table, at));
      if (!isFunction && type !== OBJECT && type !== NO_TYPE) continue;

      const section = this.half(table, at + symbol.section);
      const size = this.address(table, at + symbol.size);
      if (size === 0n || section === UNDEFINED || section === ABSOLUTE) continue;
      const start = this.address(table, at + symbol.value);
      const name = stringAt(names, this.word(table, at));
      symbols.push({ name, start, end: start + size, isFunction, sourceFile: (isLocal && sourceFile) || undefined });
    }
    return symbols.sort((a, b) => byStart(a, b) || Number(a.end - b.end));
  }

  private contents(header: SectionHeader | undefined): Promise<Buffer> {
    if (!header) throw new Error('The ELF file refers to a section that it lacks.');
    return this.bytes(header.offset, Number(header.end - header.start));
  }

  private async bytes(offset: number, length: number): Promise<Buffer> {
    if (offset + length > this.fileSize) throw new Error('The ELF file is cut short.');
    return (await this.file.read(Buffer.alloc(length), 0, length, offset)).buffer;
  }

  private half(bytes: Buffer, at: number): number {
    return this.isLittleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }

  private word(bytes: Buffer, at: number): number {
    return this.isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  private address(bytes: Buffer, at: number): bigint {
    if (this.layout === ELF32) return BigInt(this.word(bytes, at));
    return this.isLittleEndian ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at);
  }
}

function stringAt(table: Buffer, offset: number): string {
  return table.toString('utf8', offset, table.indexOf(0, offset));
}
