// dotenv would drop a line that it cannot read, and cut `a#b` short, both without a word.
import { readFileSync, statSync } from 'node:fs';
import { encodingOf } from '../format/encoding.ts';

const LARGEST_FILE = 1024 * 1024;

const BLANK = /[^\S\n]*(?:#.*)?(?:\n|$)/y;
const NAME = /[^\S\n]*(?:export[ \t]+)?([^\s=#"']+)[ \t]*=/y;
const QUOTED = /[ \t]*(?:"((?:\\[^]|[^"\\])*)"|'([^']*)')/y;
const BARE = /(?![ \t]*["'])(.*?)(?:[ \t]#.*)?$/my;
/** What a shell would expand. */
const REFERENCE = /\$[A-Za-z_{(]/;
const ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', '"': '"', '\\': '\\', $: '$' };

export function readEnvFile(path: string, warn: (warning: string) => void = () => undefined): Record<string, string> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`The envFile ${path} does not exist.`);
  if (!stats.isFile() || stats.size > LARGEST_FILE)
    throw new Error(`The envFile ${path} is not a file of at most 1 MiB.`);
  const bytes = readFileSync(path);
  return parseEnv(new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n'), path, warn);
}

function parseEnv(text: string, path: string, warn: (warning: string) => void): Record<string, string> {
  const variables = new Map<string, string>();
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    position += match?.[0].length ?? 0;
    return match;
  };
  while (position < text.length) {
    const start = position;
    // It does not quote the line, which may hold a secret.
    const fault = (problem: string): Error =>
      new Error(`Line ${text.slice(0, start).split('\n').length} of the envFile ${path} ${problem}.`);
    if (take(BLANK)) continue;
    const name = take(NAME)?.[1];
    if (name === undefined) throw fault('is neither NAME=value nor a comment');
    const [, double, single] = take(QUOTED) ?? [];
    const value =
      double?.replace(/\\([^])/g, (all, letter: string) => ESCAPES[letter] ?? all) ?? single ?? take(BARE)?.[1]?.trim();
    if (value === undefined) throw fault(`opens a quote for ${name} that is never closed`);
    if (!take(BLANK)) throw fault(`has more after the closing quote of ${name}`);
    if (/[\0\ufffd]/.test(name + value)) throw fault('is not UTF-8 or UTF-16 text. Save the file as UTF-8');
    if (single === undefined && REFERENCE.test(double?.replace(/\\[^]/g, '') ?? value))
      warn(
        `${name} in the envFile ${path} is passed on as written: a $NAME there is not expanded. Single quotes say that this is meant.`,
      );
    variables.set(name, value);
  }
  return Object.fromEntries(variables);
}
