// Each thread has its own copy of these, in a block that no section describes. They are not looked for at a glance.
import type { Frame } from '../../debugger/frame.ts';
import { listSections } from '../../memory/regions.ts';
import { threadLocalSymbols, type ThreadLocalSymbol } from '../../memory/symbols.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { Finder, Finding, Place } from './finder.ts';
import { membersAt } from './members.ts';
import { identifyAs } from './symbol.ts';

export const findOwnThreadLocal: Finder = async (place) => (place.isGlance ? [] : findIn(place.frame, place));

/** It asks about every thread, so it comes last. */
export const findOthersThreadLocal: Finder = async (place) => {
  const { frame, isGlance } = place;
  const listed = isGlance ? undefined : await unlessRefused(frame.send('-thread-info'));
  const others = (listed?.threads ?? [])
    .map(({ id }) => frame.at(0, Number(id)))
    .filter(({ thread, group }) => thread !== frame.thread && group === frame.group);
  return (await Promise.all(others.map((other) => findIn(other, place)))).flat();
};

async function findIn(frame: Frame, place: Place): Promise<Finding[]> {
  for (const file of new Set((await listSections(frame)).map((section) => section.file))) {
    const symbols = await threadLocalSymbols(frame, file);
    const block = await frame.remember(`thread-local block ${file}`, () => blockOf(frame, symbols));
    if (block === undefined) continue;
    const offset = place.address - block;
    const symbol = symbols.find((each) => each.offset <= offset && offset < each.offset + each.size);
    if (symbol) return findingsFor(frame, place, symbol, block + symbol.offset);
  }
  return [];
}

/** GDB places one variable, and so the rest. The longest name is the least likely to mean something else too. */
async function blockOf(frame: Frame, symbols: ThreadLocalSymbol[]): Promise<bigint | undefined> {
  const [anchor] = symbols.toSorted((a, b) => b.name.length - a.name.length);
  const address = anchor && (await addressOf(frame, anchor));
  return anchor && address ? address - anchor.offset : undefined;
}

async function addressOf(frame: Frame, { name }: ThreadLocalSymbol): Promise<bigint | undefined> {
  const answer = await unlessRefused(frame.console(`output/x &'${name}'`, { language: 'c' }));
  return answer?.startsWith('0x') ? BigInt(answer) : undefined;
}

async function findingsFor(frame: Frame, place: Place, symbol: ThreadLocalSymbol, start: bigint): Promise<Finding[]> {
  const { name, variable } = await identifyAs(frame, start, symbol.name);
  // GDB has to agree, since the file may have been rebuilt.
  if (!variable && (await addressOf(frame, symbol)) !== start) return [];
  const end = start + (variable ? BigInt(variable.type.size) : symbol.size);
  if (place.address >= end) return [];

  const size = variable ? `whose type is ${variable.type.name}` : 'whose size is in the symbol table';
  const evidence = `It is inside the thread-local variable ${name} of thread ${frame.thread ?? ''}, ${size}.`;
  const members = variable ? await membersAt(place, variable, name, 'symbol') : [];
  return [{ source: 'symbol', start, end, exact: true, label: name, evidence }, ...members];
}
