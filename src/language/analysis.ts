import { callsIn, type Call } from './commands/calls.ts';
import type { CommandTable } from './commands/table.ts';
import { Definitions } from './definitions.ts';
import type { Script } from './script.ts';
import type { Sources } from './sources.ts';
import type { Statement } from './syntax/blocks.ts';

/** Memoizes `compute` for each analysis. */
export function memoized<T>(compute: (analysis: Analysis) => T): (analysis: Analysis) => T {
  const results = new WeakMap<Analysis, T>();
  return (analysis) => {
    const result = results.get(analysis) ?? compute(analysis);
    results.set(analysis, result);
    return result;
  };
}

const analyses = new WeakMap<Script, Analysis>();

/** Resolves each command of a script against GDB's own commands and those that related scripts define. */
export class Analysis {
  readonly definitions: Definitions;
  readonly calls = new Map<Statement, Call[]>();

  private constructor(
    readonly script: Script,
    readonly sources: Sources,
    readonly builtIn: CommandTable,
  ) {
    const definitions = (this.definitions = new Definitions(builtIn, sources));
    const sourced = new Set(sources.withSourced([script]));
    definitions.postpone(script);
    for (const other of [...sources.initScripts, ...sources.relatedTo(script)])
      if (!sourced.has(other)) definitions.read(other);
    definitions.readLast(script, (statement) => this.calls.set(statement, this.callsNow(statement)));

    // A deferred block runs later, so it may use commands that are defined below it.
    for (const [statement, calls] of this.calls) {
      if (!statement.block?.isDeferred || calls.every(isCertain)) continue;
      const later = this.callsNow(statement);
      if (!later.some(({ failed }) => failed) || calls.some(({ failed }) => failed)) this.calls.set(statement, later);
    }
  }

  /** Cached until a script changes. */
  static of(script: Script, sources: Sources, builtIn: CommandTable): Analysis {
    const known = analyses.get(script);
    const analysis =
      known?.sources === sources && known.builtIn === builtIn ? known : new Analysis(script, sources, builtIn);
    analyses.set(script, analysis);
    return analysis;
  }

  get table(): CommandTable {
    return this.definitions.table;
  }

  /** The analysis of another script, with the same sources and built-in commands. */
  of(script: Script): Analysis {
    return Analysis.of(script, this.sources, this.builtIn);
  }

  private callsNow({ line }: Statement): Call[] {
    return callsIn(line.text, this.table);
  }
}

/** Whether the call resolves the same after any later definition, unless that replaces a built-in command. */
function isCertain({ failed, words }: Call): boolean {
  return !failed && words.every(({ text, entry }) => text === entry.word && !entry.userName);
}
