import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { parse, type Block, type Statement } from './syntax/blocks.ts';
import { lastAtOrBefore, type Line, type TextSpan } from './syntax/lines.ts';

/** In characters. A longer file is treated as empty. */
export const LONGEST_SCRIPT = 5_000_000;

const SOURCE = /^[ \t]*so(?:u|ur|urc|urce)?[ \t]+(?:-[sv][ \t]+)*(?=\S)/;
const SEARCHED_FOLDER = /^\s*(?:cd|dir|directory)\s+(\S.*)/;

export interface Include extends TextSpan {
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
