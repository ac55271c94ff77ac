// Translates source paths for a GDB on another machine. Its own `substitute-path` is of no use there: it cannot find the
// editor's copy of a file, and then settles on any file of that name in its working directory.
import type { MiValue } from './records.ts';

type Rule = [from: string, to: string];

export class SourceMap {
  private readonly inward: Rule[];
  private readonly outward: Rule[];

  /** From each of GDB's folders to the editor's. */
  constructor(folders: Record<string, string> = {}) {
    const rules = Object.entries(folders).map((pair) => pair.map((folder) => folder.replace(/[/\\]+$/, '')) as Rule);
    const longestFirst = ([a]: Rule, [b]: Rule): number => b.length - a.length;
    this.inward = rules.toSorted(longestFirst);
    this.outward = rules.map(([from, to]): Rule => [to, from]).sort(longestFirst);
  }

  toEditor(path: string): string {
    return apply(this.inward, path);
  }

  toGdb(path: string): string {
    return apply(this.outward, path).replace(/^\.\//, '');
  }

  /** Translates every source path in a record, in place. */
  translate(value: MiValue | undefined): void {
    if (this.inward.length === 0 || typeof value !== 'object') return;
    if (!Array.isArray(value) && typeof value.fullname === 'string') value.fullname = this.toEditor(value.fullname);
    for (const each of Object.values(value)) this.translate(each);
  }
}

function apply(rules: Rule[], path: string): string {
  const rule = rules.find(([from]) => path.startsWith(from) && /[/\\]/.test(path.charAt(from.length)));
  return rule ? rule[1] + path.slice(rule[0].length).replaceAll('\\', '/') : path;
}
