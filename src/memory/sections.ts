import type { Frame } from '../debugger/frame.ts';
import { unlessRefused } from '../mi/gdb.ts';

/** A section of the executable or of a library, where it is loaded; or a segment of a core file. */
export interface Section {
  start: bigint;
  end: bigint;
  name: string;
  file: string;
  isLibrary: boolean;
}

const FILE = /^\s*`(.*)', file type /;
const SECTION = /^\s*(0x[\da-f]+) - (0x[\da-f]+) is (\S+)(?: in (.*))?$/;

export function listSections(frame: Frame): Promise<Section[]> {
  return frame.cache.remember('sections', async () => {
    const table = (await unlessRefused(frame.console('info files'))) ?? '';
    const sections: Section[] = [];
    let file = '';
    for (const line of table.split('\n')) {
      file = FILE.exec(line)?.[1] ?? file;
      const [, start, end, name, library] = SECTION.exec(line) ?? [];
      // `.tbss` takes up no memory, and overlaps what follows it.
      if (!start || !end || !name || name === '.tbss') continue;
      sections.push({ start: BigInt(start), end: BigInt(end), name, file: library ?? file, isLibrary: !!library });
    }
    return sections;
  });
}
