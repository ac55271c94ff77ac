export interface Token {
  kind: 'string' | 'unclosed' | 'variable' | 'open' | 'close' | 'comma';
  text: string;
  index: number;
}

/** In a `define`, GDB substitutes these before it parses the line, so they can expand to anything. */
export const ARGUMENT = /\$arg(\d|c)/;

const TOKEN_START = /["'$()[\]{},]/g;
const VARIABLE = /\$[\w$]*/y;
/** A character, or a name such as `'main.c'`. A lone quote is a Rust lifetime or an Ada attribute. */
const SINGLE_QUOTED = /'(?:\\.[^']{0,8}|.|[^'"]{1,200})'/y;

/** Yields the strings, `$variables`, brackets and commas of an expression in any of GDB's languages. */
export function* tokensOf(text: string, from: number, to = text.length): Generator<Token> {
  for (let index = from; ;) {
    TOKEN_START.lastIndex = index;
    index = TOKEN_START.exec(text)?.index ?? to;
    if (index >= to) return;
    const token = tokenAt(text, index, to);
    if (token) yield token;
    index += (token?.text ?? matchAt(SINGLE_QUOTED, text, index) ?? "'").length;
  }
}

export function matchAt(sticky: RegExp, text: string, index: number): string | undefined {
  sticky.lastIndex = index;
  return sticky.exec(text)?.[0];
}

function tokenAt(text: string, index: number, to: number): Token | undefined {
  const sign = text.charAt(index);
  if (sign === "'") return undefined;
  if (sign === '$') return { kind: 'variable', text: matchAt(VARIABLE, text, index) ?? sign, index };
  if (sign !== '"')
    return { kind: sign === ',' ? 'comma' : '([{'.includes(sign) ? 'open' : 'close', text: sign, index };
  let end = index + 1;
  while (end < to && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
  return { kind: end < to ? 'string' : 'unclosed', text: text.slice(index, Math.min(end + 1, to)), index };
}
