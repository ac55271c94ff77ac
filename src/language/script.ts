// A parsed script, and the graph of which scripts source which.
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { lastAtOrBefore, parse, type Block, type Line, type Statement, type TextSpan } from './syntax.ts';

/** In characters. A longer file is treated as empty. */
export const LONGEST_SCRIPT = 5_000_000;

const SOURCE = /^[ \t]*so(?:u|ur|urc|urce)?[ \t]+(?:-[sv][ \t]+)*(?=\S)/;
const SEARCHED_FOLDER = /^\s*(?:cd|dir|directory)\s+(\S.*)/;

interface Include extends TextSpan {
  line: Line;
  /** As it is written. */
  name: string;
}

/** One version of one file, parsed without reference to other files. */
export class Script {
  readonly uri: string;
  /** Undefined if the document is not a file. */
  readonly path: string | undefined;
  readonly text: string;
  readonly version: number;
  readonly isTooLong: boolean;
  /** GDB runs a sourced file as Python or Guile if its name says so. */
  readonly language: 'gdb' | 'python' | 'guile';
  readonly statements: Statement[];
  readonly blocks: Block[];
  readonly includes: Include[] = [];
  /** The folders that `cd` and `directory` add to GDB's search. */
  readonly folders: string[] = [];

  constructor(
    private readonly document: TextDocument,
    isOpen: boolean,
  ) {
    this.uri = document.uri;
    this.path = pathOf(document.uri);
    this.version = document.version;
    this.isTooLong = document.getText().length > LONGEST_SCRIPT;
    this.text = this.isTooLong ? '' : document.getText();
    const extension = isOpen ? '' : extname(this.uri);
    this.language = extension === '.py' ? 'python' : extension === '.scm' ? 'guile' : 'gdb';
    ({ statements: this.statements, blocks: this.blocks } = parse(this.language === 'gdb' ? this.text : ''));
    for (const { role, line } of this.statements) if (role === 'command') this.noteFiles(line);
  }

  range({ start, end }: TextSpan): Range {
    return { start: this.document.positionAt(start), end: this.document.positionAt(end) };
  }

  /** Counted from 0. */
  lineNumber(offset: number): number {
    return this.document.positionAt(offset).line;
  }

  statementAt(offset: number): Statement | undefined {
    return lastAtOrBefore(this.statements, offset, ({ line }) => line.start);
  }

  private noteFiles(line: Line): void {
    const from = SOURCE.exec(line.text)?.[0].length;
    const name = from === undefined ? '' : line.text.slice(from).trimEnd();
    if (from !== undefined) this.includes.push({ line, name, ...line.span(from, from + name.length) });
    const folder = SEARCHED_FOLDER.exec(line.text)?.[1];
    if (folder) this.folders.push(folder.trimEnd());
  }
}

export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** Which scripts source which. */
export class Sources {
  private readonly targets = new Map<Include, Script>();
  private readonly readers = new Map<Script, Set<Script>>();

  /** `initFiles` are the user's own, which GDB reads before any other. */
  constructor(private readonly initFiles: Script[]) {}

  link(reader: Script, include: Include, target: Script): void {
    this.targets.set(include, target);
    this.readers.set(target, (this.readers.get(target) ?? new Set()).add(reader));
  }

  equals(other: Sources): boolean {
    const partsOf = ({ initFiles, targets }: Sources): object[] => [...initFiles, ...[...targets].flat()];
    const [mine, theirs] = [partsOf(this), partsOf(other)];
    return mine.length === theirs.length && mine.every((each, index) => each === theirs[index]);
  }

  targetOf(include: Include): Script | undefined {
    return this.targets.get(include);
  }

  /** The scripts that may run in the same GDB: this one, those that source it, and everything that they source. */
  relatedTo(script: Script): Script[] {
    return this.withSourced(reachableFrom([script], (each) => this.readers.get(each) ?? []));
  }

  /** The init files, and what they source. */
  get initScripts(): Script[] {
    return this.withSourced(this.initFiles);
  }

  withSourced(scripts: Script[]): Script[] {
    return reachableFrom(scripts, ({ includes }) => includes.flatMap((include) => this.targetOf(include) ?? []));
  }
}

function reachableFrom(starts: Script[], next: (script: Script) => Iterable<Script>): Script[] {
  const reached = new Set(starts);
  for (const script of reached) for (const each of next(script)) reached.add(each);
  return [...reached];
}
