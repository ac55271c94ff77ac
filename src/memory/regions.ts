// The program's memory map: its mapped regions, and the sections of its executable and libraries.
import type { Frame } from '../debugger/frame.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import { byStart, holds, type Span } from './span.ts';

export interface Region extends Span {
  /** As in `rw-p`; undefined where GDB does not say. */
  permissions: string | undefined;
  /** A file, a name such as `[heap]`, or empty. */
  name: string;
}

const MAPPING_ROW = /^\s*(0x[\da-f]+)\s+(0x[\da-f]+)\s+0x[\da-f]+\s+0x[\da-f]+ *(?:([r-][w-][x-][ps])(?: +|$))?(.*)$/gm;
const CORE_SEGMENT = /^load\d+[ab]?$/;

/** The program's mapped regions in address order; empty where the target has no memory map. */
export function listRegions(frame: Frame): Promise<Region[]> {
  return frame.cache.remember('regions', async () => {
    const table = await mappingsTable(frame);
    const regions = Array.from(table.matchAll(MAPPING_ROW), ([, start = '', end = '', permissions, name = '']) => ({
      start: BigInt(start),
      end: BigInt(end),
      permissions,
      name: name.trim(),
    }));
    return regions.some(({ name }) => name === '[stack]') ? regions : withCoreSegments(frame, regions);
  });
}

export async function regionAt(frame: Frame, address: bigint): Promise<Region | undefined> {
  return (await listRegions(frame)).find((region) => holds(region, address));
}

/** Private memory that no file backs, which is where allocators and thread stacks live. */
export function isAnonymous({ name }: Region): boolean {
  return name === '' || name.startsWith('[anon:');
}

/** A core file's map lists only mapped files. Its heaps and stacks are among its segments. */
async function withCoreSegments(frame: Frame, files: Region[]): Promise<Region[]> {
  const anonymous = (await listSections(frame))
    .filter(({ name, start }) => CORE_SEGMENT.test(name) && !files.some((file) => holds(file, start)))
    .map(({ start, end }) => ({ start, end, permissions: undefined, name: '' }));
  return [...files, ...anonymous].sort(byStart);
}

/** A section of the executable or of a library, at its load address; or a segment of a core file. */
export interface Section {
  start: bigint;
  end: bigint;
  name: string;
  file: string;
  isLibrary: boolean;
}

const FILE_LINE = /^\s*`(.*)', file type /;
const SECTION_LINE = /^\s*(0x[\da-f]+) - (0x[\da-f]+) is (\S+)(?: in (.*))?$/;

/** `info files` is slow, so its result is kept across stops for as long as the same files are mapped. */
const sectionCache = new WeakMap<Gdb, { key: string; sections: Section[] }>();

export function listSections(frame: Frame): Promise<Section[]> {
  return frame.cache.remember('sections', async () => {
    const key = mappingsKey(await mappingsTable(frame));
    const known = sectionCache.get(frame.gdb);
    if (known && known.key === key) return known.sections;
    const sections = await querySections(frame);
    if (key) sectionCache.set(frame.gdb, { key, sections });
    return sections;
  });
}

/** What `info proc mappings` prints; empty where the target has no memory map. */
function mappingsTable(frame: Frame): Promise<string> {
  return frame.cache.remember('mappings', async () => (await unlessRefused(frame.console('info proc mappings'))) ?? '');
}

/** The lines that name the process and its mapped files, as a cache key. Undefined without a live process. */
function mappingsKey(mappings: string): string | undefined {
  return mappings.includes('[stack]') ? mappings.match(/^process \d+|^.* \/.*/gm)?.join('\n') : undefined;
}

async function querySections(frame: Frame): Promise<Section[]> {
  const table = (await unlessRefused(frame.console('info files'))) ?? '';
  const sections: Section[] = [];
  let file = '';
  for (const line of table.split('\n')) {
    file = FILE_LINE.exec(line)?.[1] ?? file;
    const [, start, end, name, library] = SECTION_LINE.exec(line) ?? [];
    // `.tbss` takes up no memory, and overlaps what follows it.
    if (!start || !end || !name || name === '.tbss') continue;
    sections.push({ start: BigInt(start), end: BigInt(end), name, file: library ?? file, isLibrary: !!library });
  }
  return sections;
}
