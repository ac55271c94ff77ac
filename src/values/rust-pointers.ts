// GDB gives `&T`, `Box<T>` and `*const T` one type, since it drops the names of pointer types. So those names are read
// from the program's own debug information, once for each function. It runs under `whenReady`.
import { TAG, unitAt, type Die } from '../debugger/dwarf.ts';
import { withElfFile } from '../debugger/elf.ts';
import type { Frame } from '../debugger/frame.ts';
import { whenReady } from '../debugger/pending.ts';
import { listFrames } from '../debugger/stack.ts';
import { sectionAt } from '../memory/regions.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { Value } from './value.ts';
import { functionOf } from './variables.ts';

export type PointerKind = 'reference' | 'box' | 'raw';

/** By a variable's name, or by `Struct.field`. */
type Kinds = Map<string, PointerKind>;

/** Whatever cannot be told counts as raw, which claims the least. */
export function kindOfPointer(pointer: Value): PointerKind {
  const { frame, holder } = pointer;
  if (pointer.language.name !== 'rust' || pointer.type.kind !== 'pointer') return 'raw';
  if (holder?.name === '') return kindNamed(/^[^<[]*[<[](.*)/s.exec(holder.type.resolvedName)?.[1] ?? '');
  const key = holder
    ? `${holder.type.resolvedName.replace(/^([a-z_{][\w{}#]*::)+/, '')}.${holder.name}`
    : pointer.expression;
  if (!holder && /^&(?!.*\bas\b)/s.test(key)) return 'reference';
  const name = holder || /^\w+$/.test(key) ? functionOf(frame) : undefined;
  const kinds =
    name === undefined ? undefined : frame.cache.needAcrossStops(`pointer kinds ${name}`, () => readKinds(frame));
  return kinds?.get(key) ?? 'raw';
}

function kindNamed(typeName: string): PointerKind {
  return typeName.startsWith('&') ? 'reference' : /^(alloc::boxed::)?Box</.test(typeName) ? 'box' : 'raw';
}

async function readKinds(frame: Frame): Promise<Kinds | undefined> {
  const [info] = (await unlessRefused(listFrames(frame.gdb, frame.thread ?? 0, frame.level, 1))) ?? [];
  const section = info && (await whenReady(() => sectionAt(frame, info.pc)));
  if (!section) return undefined;
  return withElfFile(frame.gdb, section.file, async (elf) => {
    const linked = (await elf.sections()).find(({ name }) => name === section.name);
    const address = Number(info.pc - section.start + (linked?.start ?? 0n));
    const { dies, nameOf } = await unitAt(elf, address);
    const kinds: Kinds = new Map();
    for (const die of dies.values()) {
      const declared = dies.get(die.origin ?? -1) ?? die;
      const type = dies.get(declared.type ?? -1);
      const structs = die.tag === TAG.member ? around(die, TAG.struct) : [];
      const isLocal = around(die, TAG.subprogram).some(
        ({ lowPc = 0, length = 0 }) => lowPc <= address && address <= lowPc + length,
      );
      if (type?.tag !== TAG.pointer || !(structs.length > 0 || isLocal)) continue;
      const key = [(await Promise.all(structs.map(nameOf))).join('::'), await nameOf(declared)]
        .filter(Boolean)
        .join('.');
      const kind = kindNamed(await nameOf(type));
      kinds.set(key, (kinds.get(key) ?? kind) === kind ? kind : 'raw');
    }
    return kinds;
  }).catch(() => undefined);
}

/** Outermost first. */
function around({ parent }: Die, tag: number): Die[] {
  return parent ? [...around(parent, tag), ...(parent.tag === tag ? [parent] : [])] : [];
}
