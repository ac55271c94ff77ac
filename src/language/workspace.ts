// Finds and caches the workspace's scripts, and resolves their `source` commands.
import { readFileSync, statSync, type Stats } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { expandHome, homeInitFiles } from '../config/paths.ts';
import { LONGEST_SCRIPT, Script, Sources } from './script.ts';

const SCRIPT_NAME = /(^\.?gdbinit|\.gdb|\.gdbinit)$/;
const UNSEARCHED_FOLDER = /^(\.|node_modules$)/;
const MOST_FOLDERS = 5000;
const MOST_SEARCHED = 16;

/** The open scripts, and the related ones on disk. It reads only regular files, and writes none. */
export class Workspace {
  folders: string[] = [];
  private readonly open = new Map<string, Script>();
  private readonly onDisk = new Map<string, { stamp: string; script: Script }>();
  private found: string[] = [];
  private latest: Sources | undefined;

  constructor(private readonly documents: () => TextDocument[]) {}

  scriptOf(document: TextDocument): Script {
    const known = this.open.get(document.uri);
    const script = known?.version === document.version ? known : new Script(document, true);
    this.open.set(document.uri, script);
    return script;
  }

  forget(uri: string): void {
    this.open.delete(uri);
  }

  /** Finds unopened scripts, since one of them may source an open one. */
  async scan(): Promise<void> {
    const [found, queue] = [[] as string[], [...this.folders]];
    for (const folder of queue) {
      for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
        const path = join(folder, entry.name);
        if (entry.isFile() && SCRIPT_NAME.test(entry.name)) found.push(path);
        if (entry.isDirectory() && !UNSEARCHED_FOLDER.test(entry.name) && queue.length < MOST_FOLDERS) queue.push(path);
      }
    }
    this.found = found;
  }

  /** Returns the same object until a `source` command resolves to a different script. */
  sources(): Sources {
    const opened = this.documents().map((document) => this.scriptOf(document));
    const byPath = new Map<string | undefined, Script | undefined>(opened.map((each) => [each.path, each]));
    const at = (path: string): Script | undefined => {
      if (!byPath.has(path)) byPath.set(path, this.read(path));
      return byPath.get(path);
    };
    const initFiles = homeInitFiles().flatMap((path) => at(path) ?? []);
    const sources = new Sources(initFiles);
    const all = new Set([...opened, ...initFiles, ...this.found.flatMap((path) => at(path) ?? [])]);
    for (const script of all) {
      const folders = this.foldersFor(script);
      for (const include of script.includes) {
        const target = folders.map((folder) => at(resolve(folder, expandHome(include.name)))).find(Boolean);
        if (!target) continue;
        sources.link(script, include, target);
        all.add(target);
      }
    }
    if (!this.latest?.equals(sources)) this.latest = sources;
    return this.latest;
  }

  /** GDB resolves a relative path against its working directory, which is unknown. These are the likely ones. */
  private foldersFor({ path, folders }: Script): string[] {
    const starts = [...(path ? [dirname(path)] : []), ...this.folders];
    const named = folders.slice(0, MOST_SEARCHED).flatMap((list) => list.split(':').map(expandHome));
    const beneath = starts.flatMap((start) => named.slice(0, MOST_SEARCHED).map((each) => resolve(start, each)));
    return [...new Set([...starts, ...beneath, process.cwd()])];
  }

  private read(path: string): Script | undefined {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats || stats.isDirectory()) return undefined;
      const stamp = `${stats.mtimeMs} ${stats.size}`;
      const known = this.onDisk.get(path);
      if (known?.stamp === stamp) return known.script;
      const script = new Script(TextDocument.create(pathToFileURL(path).href, 'gdb', 0, textOf(path, stats)), false);
      this.onDisk.set(path, { stamp, script });
      return script;
    } catch {
      return undefined;
    }
  }
}

/** Strips the byte-order mark, as the editor does. A special or oversized file is treated as too long to check. */
function textOf(path: string, stats: Stats): string {
  if (!stats.isFile() || stats.size > LONGEST_SCRIPT) return ' '.repeat(LONGEST_SCRIPT + 1);
  return readFileSync(path, 'utf8').replace(/^\ufeff/, '');
}
