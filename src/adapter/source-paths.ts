import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, normalize } from 'node:path';

/** GDB follows symbolic links, and the editor does not. This remembers how the user reaches each file and folder. */
export class SourcePaths {
  /** By their real paths. */
  private readonly spellings = new Map<string, string>();
  private readonly answers = new Map<string, string>();

  /** Takes note of a path and of the folders above it. What the editor has open counts for more than the configuration. */
  learn(path: string, isFromEditor = true): void {
    for (let each = normalize(path); isAbsolute(each) && each !== dirname(each); each = dirname(each)) {
      const real = realPathOf(each);
      const known = this.spellings.get(real);
      if (known !== each && (isFromEditor || known === undefined || known === real)) {
        this.answers.clear();
        this.spellings.set(real, each);
      }
      // Above a link, the two paths have nothing to do with each other.
      if (real !== each && realPathOf(dirname(each)) !== dirname(real) && each !== normalize(path)) return;
    }
  }

  /** The path of GDB's that the user would have opened. */
  asUserKnows(path: string): string {
    const answer = this.answers.get(path) ?? (isAbsolute(path) ? this.spell(realPathOf(path)) : path);
    this.answers.set(path, answer);
    return answer;
  }

  private spell(real: string): string {
    const parent = dirname(real);
    return this.spellings.get(real) ?? (parent === real ? real : normalize(`${this.spell(parent)}/${basename(real)}`));
  }
}

function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return normalize(path);
  }
}
