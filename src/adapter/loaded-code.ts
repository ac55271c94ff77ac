import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Debugger } from '../debugger/debugger.ts';
import { listSources } from '../debugger/symbols/sources.ts';
import { formatAddress } from '../format/numbers.ts';
import { Modules, type Module } from '../memory/modules.ts';
import { Handles } from './handles.ts';

const instances = new WeakMap<Debugger, LoadedCode>();

/** What the client has been told of one debugger's modules, source files and listings. */
export class LoadedCode {
  readonly modules: Modules;
  /** Disassembly that stands in for source. The same text keeps its number, so that the editor keeps its tab. */
  readonly listings = new Handles<string | (() => Promise<string>)>('source');
  /** Undefined until the client asks, since a library's symbols can name thousands. */
  private sources: Set<string> | undefined;
  private areSourcesStale = false;

  private constructor(private readonly debug: Debugger) {
    this.modules = new Modules(debug.gdb, debug.target.program);
    this.modules.on('change', () => (this.areSourcesStale = true));
  }

  static of(debug: Debugger): LoadedCode {
    const code = instances.get(debug) ?? new LoadedCode(debug);
    instances.set(debug, code);
    return code;
  }

  async listSources(): Promise<Set<string>> {
    this.areSourcesStale = false;
    return (this.sources = await listSources(this.debug.gdb));
  }

  /** The source files that have come and gone since they were last listed. */
  async sourceChanges(): Promise<[reason: 'new' | 'removed', path: string][]> {
    const before = this.sources;
    if (!before || !this.areSourcesStale) return [];
    const now = await this.listSources();
    return [...new Set([...before, ...now])]
      .filter((path) => before.has(path) !== now.has(path))
      .map((path) => [now.has(path) ? 'new' : 'removed', path]);
  }
}

export function toProtocolModule({ id, path, code: [span] }: Module): DebugProtocol.Module {
  const addressRange = span && `${formatAddress(span.start)}-${formatAddress(span.end)}`;
  return { id, name: basename(path), path, addressRange };
}
