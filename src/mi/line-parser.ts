// Parses one line of MI.
import { decodeUtf8 } from '../format/utf8.ts';
import type { DataRecord, MiRecord, MiTuple, MiValue, TextRecord } from './records.ts';

const DATA_TYPES: Partial<Record<string, DataRecord['type']>> = {
  '^': 'result',
  '*': 'exec',
  '+': 'status',
  '=': 'notify',
};
const TEXT_TYPES: Partial<Record<string, TextRecord['type']>> = { '~': 'console', '@': 'target', '&': 'log' };
const ESCAPES: Partial<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** Far deeper than anything GDB writes, and far shallower than the call stack. */
const MAX_DEPTH = 200;

const TOKEN = /\d*/y;
const NAME = /[\w-]+/y;
const KEY = /[^=,"{}[\]]+=/y;
/** Nearly every string is ASCII with no escape. */
const PLAIN_STRING = /"[^"\\\x80-\xff]*"/y;
const QUOTE_OR_ESCAPE = /["\\]/g;
/** What sets a C string apart from a JSON one: other escapes, and bytes that are not printable ASCII. */
const NOT_JSON = /\\[^"\\nt]|[^ -~]/;

class NotMi extends Error {}

type Item = [key: string | undefined, value: MiValue];

/**
 * Parses one line of GDB's output; undefined if it is not an MI record.
 * Each character of `line` is one byte: text is decoded only after its escapes are undone.
 */
export function parseLine(line: string): MiRecord | undefined {
  try {
    // The agent's replies are full of escaped quotes, which the native parser undoes much faster.
    const isJson = line.startsWith('~"') && line.endsWith('"') && !NOT_JSON.test(line);
    return isJson ? { type: 'console', text: JSON.parse(line.slice(1)) as string } : new LineParser(line).record();
  } catch (error) {
    if (error instanceof NotMi || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

class LineParser {
  private position = 0;

  constructor(private readonly line: string) {}

  record(): MiRecord {
    const token = this.match(TOKEN);
    const sigil = this.line.charAt(this.position++);
    const textType = TEXT_TYPES[sigil];
    const record = textType && !token ? { type: textType, text: this.string() } : this.dataRecord(sigil, token);
    if (this.position !== this.line.length) throw new NotMi();
    return record;
  }

  private dataRecord(sigil: string, token: string | undefined): DataRecord {
    const type = DATA_TYPES[sigil];
    const name = this.match(NAME);
    if (!type || !name) throw new NotMi();
    const fields = toTuple(this.skip(',') ? this.items(0) : []);
    return { type, token: token ? Number(token) : undefined, name, fields };
  }

  private items(depth: number): Item[] {
    if (depth > MAX_DEPTH) throw new NotMi();
    const items: Item[] = [];
    do items.push([this.match(KEY)?.slice(0, -1), this.value(depth)]);
    while (this.skip(','));
    return items;
  }

  private value(depth: number): MiValue {
    const closer = this.skip('{') ? '}' : this.skip('[') ? ']' : undefined;
    if (!closer) return this.string();
    const items = this.line[this.position] === closer ? [] : this.items(depth + 1);
    if (!this.skip(closer)) throw new NotMi();
    // GDB writes some lists in braces, such as a breakpoint's `script={"echo a"}`.
    const isList = closer === ']' || (items.length > 0 && items.every(([key]) => key === undefined));
    return isList ? items.map(([, value]) => value) : toTuple(items);
  }

  private string(): string {
    const plain = this.match(PLAIN_STRING);
    if (plain) return plain.slice(1, -1);
    if (!this.skip('"')) throw new NotMi();
    const start = this.position;
    QUOTE_OR_ESCAPE.lastIndex = start;
    for (let found; (found = QUOTE_OR_ESCAPE.exec(this.line)); QUOTE_OR_ESCAPE.lastIndex++) {
      if (found[0] === '"') {
        this.position = found.index + 1;
        return decodeBytes(unescape(this.line.slice(start, found.index)));
      }
    }
    throw new NotMi();
  }

  private skip(character: string): boolean {
    if (this.line[this.position] !== character) return false;
    this.position++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    return pattern.test(this.line) ? this.line.slice(this.position, (this.position = pattern.lastIndex)) : undefined;
  }
}

function toTuple(items: Item[]): MiTuple {
  const tuple: MiTuple = {};
  for (const [key, value] of items) {
    if (key === undefined || key in tuple) return toGroupedTuple(items);
    tuple[key] = value;
  }
  return tuple;
}

/** A value with no key belongs to the key before it, as a breakpoint's locations do in `bkpt={…},{…}`. */
function toGroupedTuple(items: Item[]): MiTuple {
  const groups = new Map<string, MiValue[]>();
  let lastKey = '';
  for (const [key = lastKey, value] of items) {
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
    lastKey = key;
  }
  return Object.fromEntries(Array.from(groups, ([key, values]) => [key, values.length > 1 ? values : values[0]]));
}

function unescape(text: string): string {
  return text.replace(/\\(?:([0-3]?[0-7]{1,2})|(.))/gs, (_, octal: string | undefined, character: string) =>
    octal ? String.fromCharCode(parseInt(octal, 8)) : (ESCAPES[character] ?? character),
  );
}

export function decodeBytes(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? decodeUtf8(Buffer.from(bytes, 'latin1')) : bytes;
}
