import type { Frame } from '../../debugger/frame.ts';
import { listSections } from '../../memory/regions.ts';
import { overlap, type Span } from '../../memory/span.ts';
import { symbolsIn, type ElfSymbol } from '../../memory/symbols.ts';
import { identify } from '../extent/symbol.ts';
import type { Mark } from './mark.ts';
import { variableMarks } from './parts.ts';

/** Globals and statics: by their parts where they have debug information, and otherwise whole. */
export async function globalMarks(frame: Frame, range: Span): Promise<Mark[]> {
  const marksOf = async (symbol: ElfSymbol): Promise<Mark[]> => {
    const { name, variable } = await identify(frame, symbol);
    if (variable) return variableMarks(name, variable, range);
    return [{ kind: 'variable', name, start: symbol.start, end: symbol.end }];
  };
  const sections = (await listSections(frame)).filter((section) => overlap(section, range));
  const symbols = (await Promise.all(sections.map((section) => symbolsIn(frame, section, range)))).flat();
  return (await Promise.all(symbols.filter(({ isFunction }) => !isFunction).map(marksOf))).flat();
}
