// The command table, and the lookup of the commands in a line.
import { matchAt, skipBlanks } from './syntax.ts';

/** Longer words match only in full. */
const LONGEST_ABBREVIATION = 64;

const WORD = /[!|]|[\w.+<>$-]+/y;
const NON_BLANK = /\S{1,40}/y;
/** Threads, levels and flags, as `thread apply` takes them. */
const SELECTION = /(?:(?:-?\d[\d.*-]*|\$\w+|-[\w-]+)(?:[ \t]+|$)){0,100}/y;
const APPLIES = /^((thread|frame|task) apply|taas|t?faas)\b/;
const MENTIONS = new Set(['document', 'help', 'show user']);
const MOST_CANDIDATES = 12;
const MOST_NESTED = 8;

export interface Command {
  /** With its prefixes and no abbreviation, as in `info registers`. */
  name: string;
  help: string;
  /** Whether the next word must be a subcommand: true for `info`, false for `thread`. */
  needsSubcommand?: boolean;
  /** For a setting, the words that it takes. */
  values?: string[];
}

/** One name of a command. */
export interface Entry {
  word: string;
  command: Command;
  /** An abbreviation or a deprecated name, which completion does not offer. */
  isMinor?: boolean;
  /** The full name, if a script defined it. For an alias, this differs from the command's name. */
  userName?: string;
}

export const joinName = (prefix: string, word: string): string => (prefix ? `${prefix} ${word}` : word);

export function splitName(name: string): [prefix: string, word: string] {
  const space = name.lastIndexOf(' ');
  return [name.slice(0, Math.max(space, 0)), name.slice(space + 1)];
}

/** Looks up commands as GDB does. The table of a script's commands has the built-in table as its `base`. */
export class CommandTable {
  private readonly byName = new Map<string, Entry>();
  private readonly byStart = new Map<string, Entry[]>();

  /** Only a complete table can resolve abbreviations or show that a command is unknown. */
  constructor(
    readonly isComplete: boolean,
    readonly base?: CommandTable,
  ) {}

  add(prefix: string, entry: Entry): void {
    const { word } = entry;
    const isNew = !this.exact(prefix, word);
    this.byName.set(joinName(prefix, word), entry);
    for (let length = 0; isNew && length <= Math.min(word.length, LONGEST_ABBREVIATION); length++) {
      const key = `${prefix}/${word.slice(0, length)}`;
      const entries = this.byStart.get(key);
      if (entries) entries.push(entry);
      else this.byStart.set(key, [entry]);
    }
  }

  exact(prefix: string, word: string): Entry | undefined {
    return this.byName.get(joinName(prefix, word)) ?? this.base?.exact(prefix, word);
  }

  /** The first `limit` subcommands of `prefix` whose names start with `start`. */
  startingWith(prefix: string, start: string, limit = Infinity): Entry[] {
    const own = this.byStart.get(`${prefix}/${start}`)?.slice(0, limit) ?? [];
    const inherited = this.base?.startingWith(prefix, start, limit) ?? [];
    return [...inherited, ...own].slice(0, limit).map((entry) => this.exact(prefix, entry.word) ?? entry);
  }

  isPrefix(name: string): boolean {
    return this.byStart.has(`${name}/`) || Boolean(this.base?.isPrefix(name));
  }
}

export interface Word {
  text: string;
  index: number;
}

/** One use of a command in a line. */
export interface Call {
  /** The words that make up the command's name. */
  words: (Word & { entry: Entry })[];
  command: Command | undefined;
  /** The command whose subcommand the next word would be. */
  prefix: string;
  /** The word that is unknown or ambiguous. */
  failed?: Word & { candidates: Entry[] };
  /** Where its arguments start and end. */
  from: number;
  to: number;
  /** The command is named but not run, as after `help` or `alias`. */
  isMention?: boolean;
}

/** The line's command, followed by the commands nested in it. */
export function callsIn(text: string, table: CommandTable): Call[] {
  const calls: Call[] = [];
  for (let call: Call | undefined = readCall(text, 0, table); call && calls.length < MOST_NESTED;) {
    calls.push(call);
    if (call.failed || call.isMention) break;
    if (call.command?.name === 'with') calls.push({ ...readCall(text, call.from, table, 'set'), isMention: true });
    call = nestedIn(call, text, table);
  }
  // These are kept for every line. An array that was pushed to has room for 16 more, and a copy has none.
  for (const call of calls) call.words = call.words.slice();
  return calls.slice();
}

export function readCall(text: string, from: number, table: CommandTable, prefix = '', to = text.length): Call {
  const call: Call = { words: [], command: undefined, prefix, from: skipBlanks(text, from), to };
  while (call.from < to && (!call.command || table.isPrefix(call.prefix))) {
    const needsWord = call.command?.needsSubcommand ?? !call.command;
    const word = matchAt(WORD, text, call.from) ?? (needsWord ? matchAt(NON_BLANK, text, call.from) : undefined);
    if (word === undefined) break;
    const exact = table.exact(call.prefix, word);
    const candidates = exact ? [exact] : table.isComplete ? table.startingWith(call.prefix, word, MOST_CANDIDATES) : [];
    const [entry] = candidates;
    if (!entry || candidates.length > 1) {
      if (entry ?? needsWord) call.failed = { text: word, index: call.from, candidates };
      break;
    }
    call.words.push({ text: word, index: call.from, entry });
    call.command = entry.command;
    call.prefix = entry.command.name;
    call.from = skipBlanks(text, call.from + word.length);
  }
  return call;
}

export function wordAt(text: string, index: number): string | undefined {
  return matchAt(WORD, text, index);
}

function nestedIn({ command, from, to }: Call, text: string, table: CommandTable): Call | undefined {
  const name = command?.name ?? '';
  const after = (separator: string): number | undefined => {
    const index = text.indexOf(separator, from);
    return index < 0 ? undefined : index + separator.length;
  };
  if (name === 'pipe') {
    const [option = '', delimiter = '|'] = /^-d\s+(\S+)/.exec(text.slice(from)) ?? [];
    const end = text.indexOf(delimiter, from + option.length);
    return readCall(text, from + option.length, table, '', end < 0 ? to : end);
  }
  if (APPLIES.test(name)) return readCall(text, from + (matchAt(SELECTION, text, from) ?? '').length, table, '', to);
  const start = name === 'with' ? after(' -- ') : name === 'alias' ? after('=') : MENTIONS.has(name) ? from : undefined;
  return start === undefined ? undefined : { ...readCall(text, start, table, '', to), isMention: name !== 'with' };
}
