import type { Include, Script } from './script.ts';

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
