import { operand, type Kind, type Language, type Shape } from './language.ts';

/** What follows the element type, as in `real(kind=8), allocatable (0:9,3)`. */
const BOUNDS = / \(([-\d:*,]+)\)$/;

export const fortran: Language = {
  name: 'fortran',

  parseType(text) {
    const [, indirection, target = ''] = /^(PTR|REF) TO -> \( (.*?) ?\)$/s.exec(text) ?? [];
    if (indirection === 'REF') return { ...fortran.parseType(target), isReference: true };
    if (indirection) return { kind: 'pointer', resolvedName: text };
    const resolvedName = text.slice(text.lastIndexOf('\n') + 1).replace(/^\s*End /, '');
    const bounds = BOUNDS.exec(resolvedName)?.[1];
    if (bounds !== undefined) return { kind: 'array', resolvedName, ...parseBounds(bounds) };
    return { kind: kindOf(resolvedName), resolvedName, isSigned: true };
  },

  member: (parent, name) => `${operand(parent)}%${name}`,
  element: (array, index) => `${operand(array)}(${index})`,
  dereference: (pointer) => `*${operand(pointer)}`,
  // No Fortran name starts with an underscore or holds a dot.
  isArtificial: (variable) => /^_|[.@]|^$/.test(variable),
};

/** An array that is not allocated, or whose size is assumed, has no count. */
function parseBounds(text: string): Pick<Shape, 'bounds' | 'count'> {
  const bounds = text.split(',').map((range) => {
    const [upper = NaN, lower = 1] = range
      .split(':')
      .map((bound) => parseInt(bound))
      .reverse();
    return { lower, count: Math.max(upper - lower + 1, 0) };
  });
  const count = bounds.reduce((product, each) => product * each.count, 1);
  return Number.isNaN(count) ? {} : { bounds, count };
}

function kindOf(name: string): Kind {
  if (name.startsWith('Type ')) return 'struct';
  if (/^(integer\b|u?int\d+_t$|int$|long$)/.test(name)) return 'integer';
  if (/^real(\(kind=[48]\))?$/.test(name)) return 'float';
  return name === 'void' ? 'void' : 'other';
}
