import type { Frame } from '../debugger/frame.ts';
import { listSections, mappingsTable } from './sections.ts';

/** The addresses from `start` up to, and not including, `end`. */
export interface Span {
  start: bigint;
  end: bigint;
}

export interface Region extends Span {
  /** As in `rw-p`; undefined where GDB does not say. */
  permissions: string | undefined;
  /** A file, a name such as `[heap]`, or empty. */
  name: string;
}

const ROW = /^\s*(0x[\da-f]+)\s+(0x[\da-f]+)\s+0x[\da-f]+\s+0x[\da-f]+ *(?:([r-][w-][x-][ps])(?: +|$))?(.*)$/gm;
const CORE_SEGMENT = /^load\d+[ab]?$/;

export function holds({ start, end }: Span, address: bigint): boolean {
  return start <= address && address < end;
}

/** The addresses that two spans share; undefined if there are none. */
export function overlap(a: Span, b: Span): Span | undefined {
  const [start, end] = [a.start > b.start ? a.start : b.start, a.end < b.end ? a.end : b.end];
  return start < end ? { start, end } : undefined;
}

export function byStart(a: Span, b: Span): number {
  return Number(a.start - b.start);
}

/** The program's mapped regions in address order; empty where the target has no memory map. */
export function listRegions(frame: Frame): Promise<Region[]> {
  return frame.cache.remember('regions', async () => {
    const table = await mappingsTable(frame);
    const regions = Array.from(table.matchAll(ROW), ([, start = '', end = '', permissions, name = '']) => ({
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
