import { basename } from 'node:path';
import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { listSections } from '../../memory/regions.ts';
import { holds } from '../../memory/span.ts';
import { symbolAt, type ElfSymbol } from '../../memory/symbols.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { Value } from '../value.ts';
import type { Finder } from './finder.ts';
import { membersAt } from './members.ts';

const NEAREST = /^(.+?)(?: \+ (\d+))? in section /;
/** C compilers number a function's statics, Rust's adds a hash, and a linker adds versions. */
const DECORATION = /(\.(lto_priv\.)?\d+|::h[\da-f]{16}|@.*)$/;
const FRAMES_TO_ASK = 16;

export const findSymbol: Finder = async (place) => {
  const { frame, address, region } = place;
  if (region?.name === '[stack]') return [];
  // A core file's segments come first, and cover the sections.
  const section = (await listSections(frame)).findLast((each) => holds(each, address));
  if (!section || section.name.startsWith('load')) return [];

  const entry = await symbolAt(frame, section, address);
  const nearest = await nearestSymbol(frame, entry?.start ?? address);
  const start = entry?.start ?? nearest?.start;
  const spelling = nearest && nearest.start === start ? nearest.name : entry?.name;
  if (start === undefined || spelling === undefined) return [];

  const name = spelling.replace(DECORATION, '');
  const variable = entry?.isFunction ? undefined : await variableAt(frame, start, spelling, entry);
  // Without the file, as on a remote target, the debug information may still give a size.
  const end = entry?.end ?? start + BigInt(variable?.type.size ?? 0);
  if (address >= end) return [];

  const where = section.isLibrary ? ` of ${basename(section.file)}` : '';
  const size = variable ? `whose type is ${variable.type.name}` : 'whose size is in the symbol table';
  const evidence = `It is inside the ${entry?.isFunction ? 'function' : 'variable'} ${name}${where}, ${size}.`;
  const members = variable ? await membersAt(place, variable, name, 'symbol') : [];
  return [{ source: 'symbol', start, end, exact: true, label: name, evidence }, ...members];
};

/** A symbol's name as the program spells it, and its variable if that has debug information. */
export function identify(frame: Frame, entry: ElfSymbol): Promise<{ name: string; variable: Value | undefined }> {
  return frame.remember(`symbol ${entry.start}`, async () => {
    const nearest = await nearestSymbol(frame, entry.start);
    const spelling = nearest?.start === entry.start ? nearest.name : entry.name;
    return { name: spelling.replace(DECORATION, ''), variable: await variableAt(frame, entry.start, spelling, entry) };
  });
}

/** Likewise for a symbol that GDB cannot find by its address, as a thread-local one. */
export async function identifyAs(
  frame: Frame,
  start: bigint,
  linkageName: string,
): Promise<{ name: string; variable: Value | undefined }> {
  const spelling = (await unlessRefused(frame.console(`demangle -l c++ -- ${linkageName}`)))?.trim() ?? linkageName;
  return { name: spelling.replace(DECORATION, ''), variable: await variableAt(frame, start, spelling, undefined) };
}

/** The last symbol at or before the address, however long before, with its name demangled. */
async function nearestSymbol(frame: Frame, address: bigint): Promise<{ name: string; start: bigint } | undefined> {
  const answer = await unlessRefused(frame.console(`info symbol ${formatAddress(address)}`, { language: 'c' }));
  const [, name, offset = 0] = NEAREST.exec(answer ?? '') ?? [];
  return name === undefined ? undefined : { name, start: address - BigInt(offset) };
}

/** The variable that starts at an address, if it has debug information. A name alone may well mean another. */
function variableAt(
  frame: Frame,
  start: bigint,
  spelling: string,
  entry: ElfSymbol | undefined,
): Promise<Value | undefined> {
  return frame.remember(`variable at ${start}`, async () => {
    for await (const expression of expressionsFor(frame, spelling, entry)) {
      const value = await unlessRefused(Value.of(frame, expression));
      if (value?.address !== start || value.type.isReference || value.type.kind === 'function') continue;
      if (value.type.size > 0 && !value.type.name.includes('no debug info')) return value;
    }
    return undefined;
  });
}

async function* expressionsFor(frame: Frame, spelling: string, entry: ElfSymbol | undefined): AsyncGenerator<string> {
  const name = spelling.replace(DECORATION, '');
  if (/^\w+(::\w+)*$/.test(name)) yield name;
  yield `'${name}'`;
  if (entry?.sourceFile) yield `'${entry.sourceFile}'::${name}`;
  if (entry && entry.name !== spelling) yield `'${entry.name}'`;
  if (name === spelling) return;
  // C's symbol table does not say which function a static belongs to. It is likely to be one that is running.
  const listed = await unlessRefused(frame.send('-stack-list-frames', [0, FRAMES_TO_ASK - 1]));
  for (const func of new Set(listed?.stack.map((each) => each.func))) if (func) yield `'${func}'::${name}`;
}
