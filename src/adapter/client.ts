import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';

export interface Transport {
  sendEvent(name: string, body?: object): void;
  sendRequest(command: string, args: object): Promise<unknown>;
}

/** The editor: what it can do, how it counts, and the way to tell it things. */
export class Client {
  features: Partial<DebugProtocol.InitializeRequestArguments> = {};

  constructor(private readonly transport: Transport) {}

  /** Waits a turn, so that a reply goes out before the events that its request caused. */
  notify(event: string, body?: object): void {
    setImmediate(() => this.transport.sendEvent(event, body));
  }

  print(category: 'console' | 'important' | 'stdout' | 'stderr', output: string): void {
    if (output) this.notify('output', { category, output });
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
    return this.features.pathFormat === 'uri' ? pathToFileURL(path).href : path;
  }

  fromClientPath(path: string): string {
    return path.startsWith('file:') ? fileURLToPath(path) : path;
  }
}
