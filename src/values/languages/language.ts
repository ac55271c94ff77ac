export type Kind =
  | 'integer'
  | 'character'
  | 'boolean'
  | 'enum'
  | 'float'
  | 'pointer'
  | 'array'
  | 'struct'
  | 'function'
  | 'void'
  | 'other';

/** What a type is, under all its typedefs. */
export interface Shape {
  kind: Kind;
  /** The name under the typedefs, such as `unsigned char` or `std::vector<int, std::allocator<int> >`. */
  resolvedName: string;
  /** A C++ reference. The rest describes what it refers to. */
  isReference?: boolean;
  /** An array's elements; undefined where its declaration leaves that open. */
  count?: number;
  /** A Fortran array's bounds, for each subscript. */
  bounds?: { lower: number; count: number }[];
  /** Undefined where the name does not say, as for plain `char`. */
  isSigned?: boolean;
  /** A Rust enum whose variants have fields. */
  hasVariants?: boolean;
}

/** How one source language spells types and expressions to GDB. */
export interface Language {
  name: 'c' | 'rust' | 'fortran';
  /** Reads what `ptype` prints. */
  parseType(text: string): Shape;
  member(parent: string, name: string): string;
  element(array: string, index: number): string;
  dereference(pointer: string): string;
  /** Whether the compiler made this variable, not the programmer. */
  isArtificial(variable: string): boolean;
}

/** The expression, in parentheses unless a postfix operator can follow it as it is. */
export function operand(expression: string): string {
  const skeleton = collapseBrackets(expression);
  return /^(\(\)|[\w$]+)(\[\]|\(\)|(\.|->|::|%)[A-Za-z_]\w*)*$/.test(skeleton) && !skeleton.startsWith('()(')
    ? expression
    : `(${expression})`;
}

/** Empties each outermost pair of brackets: `f(a[1])[2]` gives `f()[]`. */
export function collapseBrackets(text: string, openers = '([', closers = ')]'): string {
  let depth = 0;
  let result = '';
  for (const character of text) {
    if (closers.includes(character)) depth--;
    if (depth <= 0) result += character;
    if (openers.includes(character)) depth++;
  }
  return result;
}

/** The arguments of a C++ template or a Rust generic: `map<int, pair<a, b> >` gives `int` and `pair<a, b>`. */
export function templateArguments(name: string): string[] {
  const list = name.slice(name.indexOf('<') + 1, name.lastIndexOf('>'));
  const parts = [''];
  let depth = 0;
  for (const [token] of list.matchAll(/->|./gs)) {
    if ('<([{'.includes(token)) depth++;
    if ('>)]}'.includes(token)) depth--;
    parts.push(token === ',' && depth === 0 ? '' : `${parts.pop() ?? ''}${token}`);
  }
  return parts.map((part) => part.trim());
}
