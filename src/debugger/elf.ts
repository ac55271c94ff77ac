import { open, type FileHandle } from 'node:fs/promises';

/** No table that is read here comes near this in a sound file. */
const LARGEST_READ = 4 * 1024 * 1024;

/** Where the fields lie in the file's header and in a section's. */
const LAYOUTS = {
  32: { wordSize: 4, table: 0x20, entrySize: 0x2e, count: 0x30, namesIndex: 0x32, offset: 0x10, size: 0x14 },
  64: { wordSize: 8, table: 0x28, entrySize: 0x3a, count: 0x3c, namesIndex: 0x3e, offset: 0x18, size: 0x20 },
};

/** One small section of an ELF file, without reading the rest. Undefined if the file has none, or is not ELF. */
export async function readElfSection(path: string, name: string): Promise<Buffer | undefined> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    return await findSection(file, name);
  } catch {
    // GDB has better words for a file that is unreadable or cut short.
    return undefined;
  } finally {
    await file?.close();
  }
}

async function findSection(file: FileHandle, name: string): Promise<Buffer | undefined> {
  const header = await readAt(file, 0, 64);
  if (header.toString('latin1', 0, 4) !== '\x7fELF') return undefined;
  const layout = LAYOUTS[header[4] === 2 ? 64 : 32];
  const field = (bytes: Buffer, at: number, size: number): number => {
    const digits = Buffer.from(bytes.subarray(at, at + size));
    return parseInt((header[5] === 2 ? digits : digits.reverse()).toString('hex'), 16);
  };

  const entrySize = field(header, layout.entrySize, 2);
  const count = field(header, layout.count, 2);
  const table = await readAt(file, field(header, layout.table, layout.wordSize), entrySize * count);
  const contents = (index: number): Promise<Buffer> => {
    const word = (at: number): number => field(table, index * entrySize + at, layout.wordSize);
    return readAt(file, word(layout.offset), word(layout.size));
  };

  const names = (await contents(field(header, layout.namesIndex, 2))).toString('latin1');
  for (let index = 0; index < count; index++) {
    if (names.startsWith(`${name}\0`, field(table, index * entrySize, 4))) return contents(index);
  }
  return undefined;
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(Math.min(length, LARGEST_READ)), position });
  return buffer.subarray(0, bytesRead);
}
