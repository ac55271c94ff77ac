import { operand, type Kind, type Language } from './language.ts';

export const rust: Language = {
  name: 'rust',

  parseType(text) {
    const [head = '', ...body] = text.split('\n');
    const [, keyword, name] = /^(struct|union|enum) (.*?)(?: ?[{(].*)?$/.exec(head) ?? [];
    if (keyword && name !== undefined) {
      const resolvedName = body.length > 0 ? head.slice(keyword.length + 1, -2).trim() : name;
      const hasVariants = keyword === 'enum' && body.some((variant) => /[({]/.test(variant));
      return { kind: keyword === 'enum' && !hasVariants ? 'enum' : 'struct', resolvedName, hasVariants };
    }
    const count = /^\[.*; (\d+)\]$/s.exec(text)?.[1];
    if (count) return { kind: 'array', resolvedName: text, count: Number(count) };
    return { kind: kindOf(text), resolvedName: text, isSigned: text.startsWith('i') };
  },

  // A tuple's fields are `__0`, `__1` in the debug information, and `.0`, `.1` in an expression.
  member: (parent, name) => `${operand(parent)}.${name.replace(/^__(?=\d+$)/, '')}`,
  element: (array, index) => `${operand(array)}[${index}]`,
  dereference: (pointer) => `*${operand(pointer)}`,
  isArtificial: (variable) => /^(__(next|awaitee|self_\d+|arg\d.*|\d+)|_task_context)?$/.test(variable),
};

function kindOf(name: string): Kind {
  if (/^(\*|&)/.test(name)) return 'pointer';
  if (/^[iu](\d+|size)$/.test(name)) return 'integer';
  if (/^f(32|64)$/.test(name)) return 'float';
  if (/^\(.+\)$/s.test(name)) return 'struct';
  if (name.startsWith('fn ')) return 'function';
  return name === 'bool' ? 'boolean' : name === 'char' ? 'character' : 'other';
}
