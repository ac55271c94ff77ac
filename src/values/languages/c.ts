import { collapseBrackets, operand, type Kind, type Language, type Shape } from './language.ts';

const QUALIFIERS = /\b(const|volatile|restrict|__restrict__|_Atomic)\b/g;
const ARTIFICIAL =
  /^(__(for_(range|begin|end)|(range|begin|end|vla_expr)\d*|in_chrg|vtt_parm|closure|(func|FUNCTION|PRETTY_FUNCTION)__))?$|[.@<]/;

/** C and C++, and the stand-in for any language that has no spelling of its own here. */
export const c: Language = {
  name: 'c',

  parseType(text) {
    const { kind, name, declarator } = splitType(text);
    const lanes = /vector_size\((\d+)\)/.exec(text.slice(text.lastIndexOf('}') + 1))?.[1];
    if (lanes && !declarator.includes('*')) return { kind: 'array', resolvedName: text, count: Number(lanes) };
    return applyDeclarator({ kind, resolvedName: name, isSigned: signOf(kind === 'enum' ? text : name) }, declarator);
  },

  member(parent, name) {
    const pointer = /^\*(.*)$/s.exec(parent)?.[1];
    return pointer && operand(pointer) === pointer ? `${pointer}->${name}` : `${operand(parent)}.${name}`;
  },
  element: (array, index) => `${operand(array)}[${index}]`,
  dereference: (pointer) => `*${operand(pointer)}`,
  isArtificial: (variable) => ARTIFICIAL.test(variable),
};

/** A type's name as GDB's parser takes it. Quotes get it through templates and anonymous namespaces. */
export function quoteType(name: string): string {
  const [, core = name, suffix = ''] = /^(?:const )?(.*?)((?: ?(?:\*|const\b|volatile\b))*)$/s.exec(name) ?? [];
  return /[<(]/.test(core) && /[\w>]$/.test(core) ? `'${core}'${suffix}` : name;
}

function signOf(name: string): boolean | undefined {
  if (name === 'char' || name === 'wchar_t') return undefined;
  return !/\b(unsigned|_*uint\d+(_t)?|char\d+_t|bool|_Bool)\b/.test(name);
}

/** `struct node { … } *[4]` is a base type, then a declarator. */
function splitType(text: string): { kind: Kind; name: string; declarator: string } {
  const lines = text.split('\n');
  const head = withoutQualifiers(lines[0] ?? '', /^((const|volatile|_Atomic) )+/);
  const tagged = /^(struct|class|union|enum|flag) (?:class )?(.*?) ?(?: : .*)?(?:\{$|\{[^{}]*\}(?=[^>{}]*$))/.exec(
    head,
  );
  if (tagged) {
    const kind = tagged[1] === 'enum' ? 'enum' : tagged[1] === 'flag' ? 'other' : 'struct';
    const tail = lines.length > 1 ? (lines.at(-1) ?? '').slice(1) : head.slice(tagged[0].length);
    return { kind, name: tagged[2] ?? '', declarator: plainDeclarator(tail) };
  }
  const [, name = '', declarator = ''] = /^([^*&([]*)(.*)$/.exec(plainDeclarator(head)) ?? [];
  // A pointer to a member is an offset, not an address.
  if (name.endsWith('::')) return { kind: 'other', name: head, declarator: '' };
  return { kind: scalarKind(name.trim()), name: name.trim(), declarator };
}

function withoutQualifiers(text: string, pattern: RegExp): string {
  return text.replace(pattern, '').trim();
}

function plainDeclarator(text: string): string {
  const withoutNoise = text.replaceAll('(anonymous namespace)::', '').replace(/__attribute__ .*\)\)/, '');
  return withoutQualifiers(collapseBrackets(withoutNoise, '<', '>'), QUALIFIERS);
}

function scalarKind(name: string): Kind {
  if (name === 'void') return 'void';
  if (/^(_B|b)ool$/.test(name)) return 'boolean';
  if (/^((un)?signed )?char$|^(wchar|char\d+)_t$/.test(name)) return 'character';
  if (name === 'float' || name === 'double') return 'float';
  if (/complex|double/i.test(name)) return 'other';
  return /\b(int|short|long|signed|unsigned|_*u?int\d+(_t)?)\b/.test(name) ? 'integer' : 'other';
}

/** The operator nearest to where a name would stand decides: `*[4]` is an array, and `(*)[4]` a pointer. */
function applyDeclarator(base: Shape, declarator: string): Shape {
  const compact = declarator.replace(/\s/g, '');
  const [prefix = '', suffix = ''] = /^((?:[*&]|\((?=[*&]))*)(.*)$/.exec(compact)?.slice(1) ?? [];
  const resolvedName = `${base.resolvedName} ${compact}`.trim();
  if (suffix.startsWith('[')) {
    const count = /^\[(\d+)\]/.exec(suffix)?.[1];
    return { kind: 'array', resolvedName, count: count === undefined ? undefined : Number(count) };
  }
  if (suffix.startsWith('(')) return { kind: /^\([^(),]*::\*/.test(suffix) ? 'other' : 'function', resolvedName };
  if (prefix.endsWith('&')) {
    const referent = prefix.replace(/&+$/, '');
    const unwrapped = referent.endsWith('(') ? referent.slice(0, -1) + suffix.slice(1) : referent + suffix;
    return { ...applyDeclarator(base, unwrapped), isReference: true };
  }
  if (suffix.includes('::*') && prefix === '') return { kind: 'other', resolvedName };
  return prefix.endsWith('*') ? { kind: 'pointer', resolvedName } : base;
}
