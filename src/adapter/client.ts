import { EventEmitter } from 'node:events';
import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, normalize } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { toPath } from '../config/paths.ts';

/** In characters. With more output than this on its way to the editor, no more is read. */
const LARGEST_BACKLOG = 256 * 1024;
/** What an event costs beyond its text. */
const EVENT_OVERHEAD = 100;

export interface Transport {
  sendEvent(name: string, body?: object): void;
  sendRequest(command: string, args: object): Promise<unknown>;
  /** Resolves once all that has been sent has left. */
  flush(): Promise<void>;
}

/** The editor: what it can do, how it counts, and the way to tell it things. */
export class Client extends EventEmitter<{ congestion: [isCongested: boolean] }> {
  features: Partial<DebugProtocol.InitializeRequestArguments> = {};
  readonly paths = new SourcePaths();
  /** It has asked for the next resumption, and needs no event to know of it. */
  expectsResumption = false;
  private backlog = 0;

  constructor(private readonly transport: Transport) {
    super();
  }

  /** Waits a turn, so that a reply goes out before the events that its request caused. */
  notify(event: string, body?: object): void {
    setImmediate(() => this.transport.sendEvent(event, body));
  }

  print(category: 'console' | 'important' | 'stdout' | 'stderr', output: string): void {
    if (!output) return;
    const size = output.length + EVENT_OVERHEAD;
    this.notify('output', { category, output });
    this.addToBacklog(size);
    setImmediate(() => void this.transport.flush().then(() => this.addToBacklog(-size)));
  }

  /** Has the client fetch those parts of its display again. */
  invalidate(...areas: DebugProtocol.InvalidatedAreas[]): void {
    if (this.features.supportsInvalidatedEvent) this.notify('invalidated', { areas });
  }

  async runInTerminal(args: DebugProtocol.RunInTerminalRequestArguments): Promise<void> {
    await this.transport.sendRequest('runInTerminal', args);
  }

  get isVsCode(): boolean {
    return /^(vscode|code-server)/.test(this.features.clientID ?? '');
  }

  get firstColumn(): number {
    return this.features.columnsStartAt1 === false ? 0 : 1;
  }

  toClientLine(line: number): number {
    return this.features.linesStartAt1 === false ? line - 1 : line;
  }

  fromClientLine(line: number): number {
    return this.features.linesStartAt1 === false ? line + 1 : line;
  }

  toClientPath(path: string): string {
    const known = this.paths.asUserKnows(path);
    return this.features.pathFormat === 'uri' && isAbsolute(known) ? pathToFileURL(known).href : known;
  }

  fromClientPath(given: string): string {
    const path = toPath(given);
    this.paths.learn(path);
    return path;
  }

  private addToBacklog(size: number): void {
    const wasCongested = this.backlog > LARGEST_BACKLOG;
    this.backlog += size;
    if (this.backlog > LARGEST_BACKLOG !== wasCongested) this.emit('congestion', !wasCongested);
  }
}

/** GDB follows symbolic links, and the editor does not. This remembers how the user reaches each file and folder. */
class SourcePaths {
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
