import { ElfImage } from '../debugger/elf.ts';
import type { Frame } from '../debugger/frame.ts';
import { PAGE_SIZE, readBytes } from './read.ts';
import { listRegions, type Region } from './regions.ts';

/** A file's headers and notes are in its first page, which is why a core file keeps that page of each. */
export async function listRegionsWithBuildIds(frame: Frame): Promise<(Region & { buildId?: string })[]> {
  const regions = await listRegions(frame);
  return Promise.all(
    regions.map(async (region, index) => {
      const startsFile = region.name.startsWith('/') && regions[index - 1]?.name !== region.name;
      // Reading a device's memory could have effects.
      if (!startsFile || region.name.startsWith('/dev/')) return region;
      const page = await readBytes(frame, region.start, PAGE_SIZE);
      const image = ElfImage.from((offset, length) => Promise.resolve(page.subarray(offset, offset + length)));
      return { ...region, buildId: await image.then((elf) => elf.buildId()).catch(() => undefined) };
    }),
  );
}
