import { GdbError } from '../../mi/errors.ts';
import type { Value } from '../value.ts';
import { BrokenContainer, type Container, type Contents } from './container.ts';
import { CPP_CONTIGUOUS } from './cpp-contiguous.ts';
import { CPP_LINKED } from './cpp-linked.ts';
import { FORTRAN } from './fortran.ts';
import { RUST } from './rust.ts';

const CONTAINERS = { c: [...CPP_CONTIGUOUS, ...CPP_LINKED], rust: RUST, fortran: FORTRAN };

export function containerFor({ language, type }: Value): Container | undefined {
  // The name has to end with the template's arguments, or it is one of the container's nested types.
  if (language.name === 'c' && (type.kind !== 'struct' || !type.resolvedName.endsWith('>'))) return undefined;
  return CONTAINERS[language.name].find(({ name }) => name.test(type.resolvedName));
}

/** What a container holds; undefined for any other value. Throws `BrokenContainer` for one that makes no sense. */
export async function contentsOf(value: Value): Promise<Contents | undefined> {
  const container = containerFor(value);
  if (!container) return undefined;
  try {
    return await value.frame.remember(`contents ${value.expression}`, () => container.read(value));
  } catch (error) {
    if (error instanceof GdbError && !(error instanceof BrokenContainer)) return undefined;
    throw error;
  }
}
