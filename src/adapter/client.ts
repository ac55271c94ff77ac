// The editor's end of the connection: its capabilities, its line and path conventions, and the events sent to it.
import { EventEmitter } from 'node:events';
import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, normalize } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { toPath } from '../config/paths.ts';

/** In characters. While more output than this is waiting to reach the editor, no more is read. */
const LARGEST_BACKLOG = 256 * 1024;
/** The approximate size of an event, apart from its text. */
const EVENT_OVERHEAD = 100;

export interface Transport {
  sendEvent(name: string, body?: object): void;
  sendRequest(command: string, args: object): Promise<unknown>;
  /** Resolves once everything sent so far has been written. */
  flush(): Promise<void>;
}

export class Client extends EventEmitter<{ congestion: [isCongested: boolean] }> {
  features: Partial<DebugProtocol.InitializeRequestArguments> = {};
  readonly paths = new SourcePaths();
  /** Set when the client itself asked to resume, and so needs no `continued` event. */
  expectsResumption = false;
  private backlog = 0;

  constructor(private readonly transport: Transport) {
    super();
  }

  /** Sends on the next turn of the event loop, so that a reply goes out before the events that its request caused. */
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

  /** Asks the client to fetch those parts of its display again. */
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

/** GDB resolves symbolic links, and the editor does not. This maps real paths back to the ones that the user knows. */
class SourcePaths {
  /** The user's path for each real path. */
  private readonly spellings = new Map<string, string>();
  private readonly answers = new Map<string, string>();

  /** Records a path and its parent folders. A path from the editor takes priority over one from the configuration. */
  learn(path: string, isFromEditor = true): void {
    for (let each = normalize(path); isAbsolute(each) && each !== dirname(each); each = dirname(each)) {
      const real = realPathOf(each);
      const known = this.spellings.get(real);
      if (known !== each && (isFromEditor || known === undefined || known === real)) {
        this.answers.clear();
        this.spellings.set(real, each);
      }
      // Stop at a link: its parent folders are unrelated to those of its target.
      if (real !== each && realPathOf(dirname(each)) !== dirname(real) && each !== normalize(path)) return;
    }
  }

  /** Converts a path from GDB to the one that the user would have opened. */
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
