import { callsIn, type Call } from './commands/calls.ts';
import type { CommandTable } from './commands/table.ts';
import { Definitions } from './definitions.ts';
import type { Script } from './script.ts';
import type { Sources } from './sources.ts';
import type { Statement } from './syntax/blocks.ts';

/** Makes `compute` run once for each analysis. */
export function once<T>(compute: (analysis: Analysis) => T): (analysis: Analysis) => T {
  const results = new WeakMap<Analysis, T>();
  return (analysis) => {
    const result = results.get(analysis) ?? compute(analysis);
    results.set(analysis, result);
    return result;
  };
}

const made = new WeakMap<Script, Analysis>();

/** What each command of a script means, given GDB's own commands and those of the script's family. */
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
    for (const other of [...sources.ambient, ...sources.familyOf(script)])
      if (!sourced.has(other)) definitions.read(other);
    definitions.readLast(script, (statement) => this.calls.set(statement, this.callsNow(statement)));

    // A body runs later, and may use what is defined after it.
    for (const [statement, calls] of this.calls) {
      if (!statement.block?.isDeferred || calls.every(isCertain)) continue;
      const later = this.callsNow(statement);
      if (!later.some(({ failed }) => failed) || calls.some(({ failed }) => failed)) this.calls.set(statement, later);
    }
  }

  /** It is made once for as long as no script changes. */
  static of(script: Script, sources: Sources, builtIn: CommandTable): Analysis {
    const known = made.get(script);
    const analysis =
      known?.sources === sources && known.builtIn === builtIn ? known : new Analysis(script, sources, builtIn);
    made.set(script, analysis);
    return analysis;
  }

  get table(): CommandTable {
    return this.definitions.table;
  }

  /** The same for another script. */
  of(script: Script): Analysis {
    return Analysis.of(script, this.sources, this.builtIn);
  }

  private callsNow({ line }: Statement): Call[] {
    return callsIn(line.text, this.table);
  }
}

/** No later definition can change what it means, short of replacing one of GDB's own commands. */
function isCertain({ failed, words }: Call): boolean {
  return !failed && words.every(({ text, entry }) => text === entry.word && !entry.userName);
}
