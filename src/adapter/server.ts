import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { messageOf } from '../format/errors.ts';
import { withDeadline } from '../mi/cancellation.ts';
import { checkedArguments } from './arguments.ts';
import { Client } from './client.ts';
import type { Family, Handler } from './family.ts';
import { breakpoints } from './requests/breakpoints.ts';
import { debugConsole } from './requests/console.ts';
import { execution } from './requests/execution.ts';
import { lifecycle } from './requests/lifecycle.ts';
import { memory } from './requests/memory.ts';
import { stack } from './requests/stack.ts';
import { variables } from './requests/variables.ts';
import { Session } from './session.ts';

const FAMILIES: Family[] = [lifecycle, breakpoints, execution, stack, variables, debugConsole, memory];

const REQUEST_DEADLINE_MS = 20_000;
/** Reading a big program's symbols takes as long as it takes; `disconnect` still ends it. */
const LAUNCH_DEADLINE_MS = 600_000;
const LAUNCHING = ['launch', 'restart'];

const initialize: Handler = ({ client }, args: DebugProtocol.InitializeRequestArguments) => {
  client.features = args;
  client.notify('initialized');
  return FAMILIES.reduce((all, { capabilities }) => ({ ...all, ...capabilities }), {});
};

const HANDLERS = new Map([['initialize', initialize], ...FAMILIES.flatMap(({ handlers }) => Object.entries(handlers))]);

/** The library frames the messages. This routes each request to its handler, and builds the one reply that it gets. */
class Server extends DebugSession {
  private readonly session = new Session(
    new Client({
      sendEvent: (name, body) => this.sendEvent(new Event(name, body)),
      sendRequest: (command, args) => this.askClient(command, args),
    }),
  );

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    void this.answer(request).then((response) => {
      this.sendResponse(response);
      if (request.command === 'disconnect') this.shutdown();
    });
  }

  /** Every way out comes through here: a disconnect, closed input, a broken pipe or a signal. */
  override shutdown(): void {
    void this.session.close().then(() => setImmediate(() => process.stdout.write('', () => process.exit())));
  }

  private async answer(request: DebugProtocol.Request): Promise<DebugProtocol.Response> {
    const { command } = request;
    const response: DebugProtocol.Response = new Response(request);
    const isLaunch = LAUNCHING.includes(command);
    try {
      const handler = HANDLERS.get(command);
      if (!handler) throw new Error(`Giantword does not support the request "${command}".`);
      const args = checkedArguments(command, request.arguments) as never;
      const deadline = isLaunch ? LAUNCH_DEADLINE_MS : REQUEST_DEADLINE_MS;
      return { ...response, body: await withDeadline(deadline, () => Promise.resolve(handler(this.session, args))) };
    } catch (error) {
      const message = messageOf(error);
      return { ...response, success: false, message, body: { error: { id: 1, format: message, showUser: isLaunch } } };
    }
  }

  private askClient(command: string, args: object): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.sendRequest(command, args, REQUEST_DEADLINE_MS, ({ success, body, message }) => {
        if (success) resolve(body);
        else reject(new Error(`The editor failed at "${command}": ${message ?? 'it gave no reason'}`));
      });
    });
  }
}

export function serveDap(): void {
  const server = new Server();
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => server.shutdown());
  process.stdin.on('end', () => server.shutdown());
  server.start(process.stdin, process.stdout);
}
