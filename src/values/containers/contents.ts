// Finds the reader for a library type.
import { GdbError } from '../../mi/errors.ts';
import type { Type } from '../../types/type.ts';
import type { Value } from '../value.ts';
import { BrokenContainer, type Container, type Contents } from './container.ts';
import { CPP_CONTIGUOUS } from './cpp-contiguous.ts';
import { CPP_LINKED } from './cpp-linked.ts';
import { RUST } from './rust.ts';

/** Enough for the fields of any of them. */
const LARGEST_HANDLE = 128;
const CPP = [...CPP_CONTIGUOUS, ...CPP_LINKED];

const found = new WeakMap<Type, Container | null>();

export function containerFor({ language, type }: Value): Container | undefined {
  if (language.name === 'fortran') return isFortranString(type) ? FORTRAN_STRING : undefined;
  if (type.kind !== 'struct') return undefined;
  let container = found.get(type);
  if (container === undefined) {
    const { resolvedName } = type;
    // In C++ the name has to end with the template's arguments, or it is one of the container's nested types.
    const candidates = language.name === 'rust' ? RUST : resolvedName.endsWith('>') ? CPP : [];
    found.set(type, (container = candidates.find(({ name }) => name.test(resolvedName)) ?? null));
  }
  return container ?? undefined;
}

/** What a container holds; undefined for any other value. Throws `BrokenContainer` for one that makes no sense. */
export function contentsOf(value: Value): Contents | undefined {
  const container = containerFor(value);
  if (!container) return undefined;
  try {
    value.preload(LARGEST_HANDLE);
    return container.read(value);
  } catch (error) {
    if (error instanceof GdbError && !(error instanceof BrokenContainer)) return undefined;
    throw error;
  }
}

/** `character(len=:), allocatable` is a pointer to a string, and GDB 13 makes an array of what that points at. */
function isFortranString(type: Type): boolean {
  if (type.kind === 'pointer') return /^PTR TO -> \( character\*(\d+|\(\*\)) \)$/.test(type.resolvedName);
  return type.kind === 'string' || (type.kind === 'array' && /^character \(\d+\)$/.test(type.resolvedName));
}

const FORTRAN_STRING: Container = {
  name: /^character/,
  read(value) {
    const string = value.type.kind !== 'pointer' ? value : value.bits() === 0n ? undefined : value.target();
    if (string?.address === undefined) throw new GdbError('not allocated');
    const unit = string.type.target.size || 1;
    return { kind: 'text', text: { address: string.address, length: string.type.size / unit, unit } };
  },
};
