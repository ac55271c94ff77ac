import type { Frame } from '../debugger/frame.ts';
import { unlessRefused } from '../mi/gdb.ts';

export interface Region {
  start: bigint;
  end: bigint;
  /** As in `rw-p`; undefined where GDB does not say. */
  permissions: string | undefined;
  /** A file, a name such as `[heap]`, or empty. */
  name: string;
}

const ROW = /^\s*(0x[\da-f]+)\s+(0x[\da-f]+)\s+0x[\da-f]+\s+0x[\da-f]+ *(?:([r-][w-][x-][ps])(?: +|$))?(.*)$/gm;

/** The program's mapped regions in address order; empty where the target has no memory map. */
export function listRegions(frame: Frame): Promise<Region[]> {
  return frame.cache.remember('regions', async () => {
    const table = (await unlessRefused(frame.console('info proc mappings'))) ?? '';
    return Array.from(table.matchAll(ROW), ([, start = '', end = '', permissions, name = '']) => ({
      start: BigInt(start),
      end: BigInt(end),
      permissions,
      name: name.trim(),
    }));
  });
}

export async function regionAt(frame: Frame, address: bigint): Promise<Region | undefined> {
  return (await listRegions(frame)).find(({ start, end }) => start <= address && address < end);
}
