// The small languages inside a Natvis file: type patterns, display strings, format specifiers and statements.
import { NotUnderstood, parse, type Node } from '../expressions/parse.ts';
import type { NumberFormat } from '../protocol/formats.ts';
import { splitList, templateArguments } from '../types/language.ts';

/** An expression, with what follows its comma. */
export interface Specified {
  node: Node;
  format?: NumberFormat;
  /** From `[n]`: it points at that many elements. */
  count?: Node;
  /** From `s`, `su` and the like: the size of a character. */
  unit?: number;
  /** From a `b` after one of those: no quotes. */
  isBare?: boolean;
  /** From `na`: what a pointer leads to, without its address. */
  hidesAddress?: boolean;
  /** From `nd` or `!`: its own fields. */
  raw?: boolean;
}

/** An `Exec`. It can only change a variable of its own list. */
export interface Statement {
  variable: string;
  value: Node;
}

const SPECIFIER =
  /^(?:\[(.+)\]|(\d+))?\s*((?:na|nd|nr|nvo|s32b?|s8b?|sub?|sb?|[xXhH]b?|bb?|en|hr|[doceg!]|view\(\w*\)|expand\(\d+\))*)$/s;
const NUMBER_FORMATS: Partial<Record<string, NumberFormat>> = {
  x: 'hex',
  h: 'hex',
  d: 'decimal',
  o: 'octal',
  b: 'binary',
  c: 'character',
};

const parsed = new Map<string, Specified>();

export function parseSpecified(text: string): Specified {
  const known = parsed.get(text) ?? readSpecified(text.trim());
  parsed.set(text, known);
  return known;
}

function readSpecified(text: string): Specified {
  const comma = text.lastIndexOf(',');
  const found = comma > 0 && SPECIFIER.exec(text.slice(comma + 1).trim());
  if (!found) return { node: parse(text, 'c') };
  const [, expression, literal, letters = ''] = found as (string | undefined)[];
  const words: string[] = letters.match(/view\(\w*\)|expand\(\d+\)|n[adr]|nvo|s(32|8|u)?b?|en|hr|[xhb]b?|./gi) ?? [];
  const string = words.find((word) => word.startsWith('s'));
  const count = expression ?? literal;
  return {
    ...readSpecified(text.slice(0, comma)),
    format: words.map((word) => NUMBER_FORMATS[word.toLowerCase().replace(/(?<=.)b$/, '')]).find(Boolean),
    count: count === undefined ? undefined : parse(count, 'c'),
    unit: string === undefined ? undefined : string.startsWith('s32') ? 4 : string.startsWith('su') ? 2 : 1,
    isBare: string?.endsWith('b'),
    hidesAddress: words.includes('na'),
    raw: words.includes('nd') || words.includes('!'),
  };
}

/** Its text, and the expressions that stand in braces. `{{` and `}}` are braces themselves. */
export function parseDisplayString(text: string): (string | Specified)[] {
  return Array.from(
    text.trim().matchAll(/\{\{|\}\}|\{((?:"(?:\\.|[^"\\])*"|[^{}"])*)\}|[^{}]+|./gs),
    ([whole, expression]) => {
      if (expression !== undefined) return parseSpecified(expression);
      if (whole === '{') throw new NotUnderstood('A { has no } to end it. Write {{ for a brace.');
      return /^(\{\{|\}\})$/.test(whole) ? whole.charAt(0) : whole;
    },
  );
}

export function parseStatement(text: string): Statement[] {
  return splitList(text.replace(/[<>]/g, (bracket) => (bracket === '<' ? '\x01' : '\x02'))).map((hidden) => {
    const each = hidden
      .replaceAll('\x01', '<')
      .replaceAll('\x02', '>')
      .replace(/^(\+\+|--)\s*(\w+)$/, '$2$1')
      .replace(/^(\w+)\s*([-+])\2$/, '$1 $2= 1');
    const [, variable, operator, source] = /^(\w+)\s*([-+*/%&|^]|<<|>>)?=(?!=)(.*)$/s.exec(each) ?? [];
    if (!variable || !source) throw new NotUnderstood(`"${each}" does not assign to a Variable.`);
    return { variable, value: parseSpecified(operator ? `${variable} ${operator} (${source})` : source).node };
  });
}

const squeezed = (name: string): string =>
  name.replace(/\s+(?![\w])|(?<![\w])\s+/g, '').replace(/(?<=\b\d+)[ul]+\b/gi, '');

/** What a pattern's wildcards stand for in a type's name; undefined if it does not match. A last one takes all the rest. */
export function matchType(pattern: string, name: string): string[] | undefined {
  if (pattern.trim() === '*') return [name.trim()];
  const [wanted, actual] = [pattern, name].map(aroundArguments) as [
    ReturnType<typeof aroundArguments>,
    ReturnType<typeof aroundArguments>,
  ];
  if (!wanted || !actual) return squeezed(pattern) === squeezed(name) ? [] : undefined;
  const hasRest = wanted.list.at(-1) === '*' && actual.list.length > wanted.list.length;
  if (squeezed(wanted.before) !== squeezed(actual.before) || (!hasRest && wanted.list.length !== actual.list.length))
    return undefined;
  const parts = [
    ...actual.list.map((each, index) => matchType(wanted.list[index] ?? '*', each)),
    matchType(wanted.after.replace(/^\s*\*/, ' ptr'), actual.after.replace(/^\s*\*/, ' ptr')),
  ];
  return parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);
}

/** Cuts `a<b, c>::d` at its first list of arguments. */
function aroundArguments(name: string): { before: string; list: readonly string[]; after: string } | undefined {
  const start = name.indexOf('<');
  for (let at = start, depth = 0; start >= 0 && at < name.length; at++) {
    depth += name[at] === '<' ? 1 : name[at] === '>' ? -1 : 0;
    if (depth === 0)
      return {
        before: name.slice(0, start),
        list: templateArguments(name.slice(0, at + 1)),
        after: name.slice(at + 1),
      };
  }
  return undefined;
}
