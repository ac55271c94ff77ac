import { stat } from 'node:fs/promises';
import type { Frame } from '../debugger/frame.ts';
import { BUILD_ID, readElf, type Elf, type ElfSymbol } from './elf.ts';
import { readBytes } from './read.ts';
import { overlap, type Span } from './regions.ts';
import { listSections, type Section } from './sections.ts';
import { lastPassing } from './sorted.ts';

/** How many symbols may start inside another, as entry points do inside a function, without hiding the rest of it. */
const MAX_NESTED = 8;

/** Kept across stops, by path. The stamp tells when the file has been rebuilt. */
const parsed = new Map<string, { stamp: string; elf: Elf | undefined }>();

/** The entry of the ELF symbol table that holds an address in `section`, moved to where it is loaded. */
export async function symbolAt(frame: Frame, section: Section, address: bigint): Promise<ElfSymbol | undefined> {
  return (await symbolsIn(frame, section, { start: address, end: address + 1n })).at(-1);
}

/** Likewise, all the entries that share an address with `span`, in address order. */
export async function symbolsIn(frame: Frame, section: Section, span: Span): Promise<ElfSymbol[]> {
  const elf = await frame.cache.rememberAcrossStops(`elf ${section.file}`, () => loadedElf(frame, section.file));
  const linked = elf?.sections.get(section.name);
  const part = overlap(section, span);
  if (!elf || !linked || !part || linked.end - linked.start !== section.end - section.start) return [];

  const { symbols } = elf;
  const shift = section.start - linked.start;
  const after = (address: bigint): number =>
    1 + lastPassing(symbols.length, (index) => (symbols[index]?.start ?? 0n) <= address - shift);
  return symbols
    .slice(Math.max(0, after(part.start) - MAX_NESTED), after(part.end - 1n))
    .map((symbol) => ({ ...symbol, start: symbol.start + shift, end: symbol.end + shift }))
    .filter((symbol) => overlap(symbol, part));
}

/** The file as the program has it. After a rebuild, that is no longer the one on disk. */
async function loadedElf(frame: Frame, file: string): Promise<Elf | undefined> {
  const note = (await listSections(frame)).find((section) => section.file === file && section.name === BUILD_ID);
  const buildId = note && (await readBytes(frame, note.start, Number(note.end - note.start)));
  // GDB fetches such a file from a remote target. A local one may be the same, but only a build ID can say so.
  const path = buildId?.length ? file.replace(/^target:/, '') : file;
  if (!buildId?.length) return elfOnDisk(path);

  const known = parsed.get(path)?.elf;
  const elf = known?.buildId?.equals(buildId) ? known : await elfOnDisk(path);
  return elf?.buildId?.equals(buildId) ? elf : undefined;
}

async function elfOnDisk(path: string): Promise<Elf | undefined> {
  const status = await stat(path).catch(() => undefined);
  if (!status?.isFile()) return undefined;
  const stamp = [status.ino, status.size, status.mtimeMs].join();
  if (parsed.get(path)?.stamp !== stamp) parsed.set(path, { stamp, elf: await readElf(path).catch(() => undefined) });
  return parsed.get(path)?.elf;
}
