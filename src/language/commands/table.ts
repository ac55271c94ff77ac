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

/** Longer words match only in full. */
const LONGEST_ABBREVIATION = 64;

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
