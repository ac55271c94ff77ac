import { GdbError } from '../../mi/errors.ts';
import type { Value } from '../value.ts';
import type { Container, Contents } from './container.ts';

function readCharacters(value: Value | undefined): Contents {
  if (!value?.address) throw new GdbError('not allocated');
  return { kind: 'text', text: { address: value.address, length: value.type.size, unit: 1 } };
}

export const FORTRAN: Container[] = [
  { name: /^character\*(\d+|\(\*\))$/, read: (value) => Promise.resolve(readCharacters(value)) },
  // This is how `character(len=:), allocatable` looks.
  { name: /^PTR TO -> \( character\*(\d+|\(\*\)) \)$/, read: async (value) => readCharacters(await value.target()) },
];
