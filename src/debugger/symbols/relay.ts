// A local HTTP relay between GDB and debuginfod servers.
// By itself, GDB would wait for a dead server again for every library, and accept no command meanwhile. Its progress
// reports also differ between versions.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { messageOf } from '../../format/errors.ts';

/** A server must send this many bytes, or the whole file, within the timeout. That is debuginfod's own rule. */
const LEAST_PROGRESS = 100 * 1024;

const REQUEST = /^\/buildid\/([\da-f]+)\/(debuginfo|executable|section|source)(\/.*)?$/;

export interface Download {
  id: number;
  /** As in "symbols for build 7ebc65e5". */
  subject: string;
  stage: 'started' | 'receiving' | 'ended';
  received: number;
  size?: number;
}

export interface RelayHost {
  say: (text: string) => void;
  report: (download: Download) => void;
  /** Ends the relay. */
  lifetime: AbortSignal;
}

/** One server's try at one file. */
interface Attempt {
  server: string;
  controller: AbortController;
  timer: NodeJS.Timeout;
}

export class Relay {
  /** The servers that have not failed yet. */
  private readonly servers: Set<string>;
  /** Other users of this machine can reach the port, but cannot guess this. */
  private readonly prefix = `/${randomUUID()}`;
  private readonly serverCount: number;
  private nextId = 1;

  constructor(
    servers: string[],
    private readonly timeoutSeconds: number,
    private readonly host: RelayHost,
  ) {
    this.servers = new Set(servers);
    this.serverCount = this.servers.size;
  }

  /** Returns the URL to give GDB. */
  async listen(): Promise<string> {
    const listener = createServer(({ url = '' }, response) => {
      const path = url.startsWith(this.prefix) ? url.slice(this.prefix.length) : '';
      if (REQUEST.test(path)) void this.serve(path, response);
      else response.writeHead(404).end();
    });
    this.host.lifetime.addEventListener('abort', () => listener.closeAllConnections());
    await once(listener.listen({ host: '127.0.0.1', port: 0, signal: this.host.lifetime }), 'listening');
    return `http://127.0.0.1:${(listener.address() as AddressInfo).port}${this.prefix}`;
  }

  private async serve(path: string, response: ServerResponse): Promise<void> {
    const attempts = Array.from(this.servers, (server) => this.begin(server));
    const download: Download = { id: this.nextId++, subject: subjectOf(path), stage: 'started', received: 0 };
    const report = (change: Partial<Download>): void => {
      if (attempts.length > 0) this.host.report({ ...Object.assign(download, change) });
    };
    // GDB's cache would remember a refusal or a short file as "there is no such file", for later sessions too.
    const hangUp = (): void => void response.socket?.resetAndDestroy();
    response.once('close', () => attempts.forEach(end));
    report({});
    const found = await Promise.any(attempts.map((attempt) => this.ask(attempt, path))).catch(() => undefined);
    if (found) {
      attempts.filter((attempt) => attempt !== found.attempt).forEach(end);
      const file = Readable.from(this.receive(found.attempt, found.reply, report));
      file.pipe(response).once('close', () => file.destroy());
      await finished(file).catch(hangUp);
    } else if (this.servers.size === this.serverCount) response.writeHead(404).end();
    else hangUp();
    report({ stage: 'ended' });
  }

  private begin(server: string): Attempt {
    const giveUp = (): void => this.giveUp(attempt, `did not answer within ${this.timeoutSeconds} s`);
    const timer = setTimeout(giveUp, this.timeoutSeconds * 1000);
    const attempt = { server, controller: new AbortController(), timer };
    return attempt;
  }

  /** Rejects unless the server has the file. */
  private async ask(attempt: Attempt, path: string): Promise<{ attempt: Attempt; reply: Response }> {
    try {
      const reply = await fetch(attempt.server.replace(/\/+$/, '') + path, { signal: attempt.controller.signal });
      if (reply.ok) return { attempt, reply };
      if ([401, 403].includes(reply.status)) this.giveUp(attempt, `refused us with status ${reply.status}`);
    } catch (error) {
      this.giveUp(attempt, `cannot be reached (${messageOf((error as Error).cause ?? error)})`);
    }
    end(attempt);
    throw new Error(`${attempt.server} does not have ${path}.`);
  }

  private async *receive(
    attempt: Attempt,
    { headers, body }: Response,
    report: (change: Partial<Download>) => void,
  ): AsyncGenerator<Uint8Array> {
    const size = Number(headers.get('x-debuginfod-size') ?? headers.get('content-length')) || undefined;
    let [received, reported] = [0, 0];
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      received += chunk.length;
      if (received - reported >= LEAST_PROGRESS || received === size) {
        reported = received;
        attempt.timer.refresh();
        report({ stage: 'receiving', received, size });
      }
      yield chunk;
    }
  }

  private giveUp(attempt: Attempt, reason: string): void {
    if (!attempt.controller.signal.aborted && this.servers.delete(attempt.server)) {
      this.host.say(`The debuginfod server ${attempt.server} ${reason}, so this debug session goes on without it.\n`);
    }
    end(attempt);
  }
}

function end({ controller, timer }: Attempt): void {
  clearTimeout(timer);
  controller.abort();
}

function subjectOf(path: string): string {
  const [, buildId = '', kind, file = ''] = REQUEST.exec(path) ?? [];
  if (kind === 'source') return `the source file ${file.split(/\/|%2F/i).at(-1) ?? ''}`;
  return `${kind === 'executable' ? 'code' : 'symbols'} for build ${buildId.slice(0, 8)}`;
}
