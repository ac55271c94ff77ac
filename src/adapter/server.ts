import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { messageOf } from '../format/errors.ts';
import { withDeadline } from '../mi/cancellation.ts';
import { checkedArguments } from './arguments.ts';
import { Client } from './client.ts';
import { deadlineOf, LAUNCH_DEADLINE_MS, REQUEST_DEADLINE_MS } from './deadlines.ts';
import type { Family, Handler } from './family.ts';
import { Outbox, readMessages } from './framing.ts';
import { OpenRequests } from './open-requests.ts';
import { breakpoints } from './requests/breakpoints.ts';
import { debugConsole } from './requests/console.ts';
import { dataBreakpoints } from './requests/data-breakpoints.ts';
import { disassembly } from './requests/disassembly.ts';
import { exceptions } from './requests/exceptions.ts';
import { execution } from './requests/execution.ts';
import { lifecycle } from './requests/lifecycle.ts';
import { memory } from './requests/memory.ts';
import { stack } from './requests/stack.ts';
import { symbols } from './requests/symbols.ts';
import { tools } from './requests/tools.ts';
import { variables } from './requests/variables.ts';
import { Session } from './session.ts';

const FAMILIES: Family[] = [
  lifecycle,
  breakpoints,
  dataBreakpoints,
  exceptions,
  execution,
  stack,
  symbols,
  disassembly,
  variables,
  debugConsole,
  memory,
  tools,
];

const LAUNCHING = ['launch', 'attach', 'restart'];

const initialize: Handler = ({ client }, args: DebugProtocol.InitializeRequestArguments) => {
  client.features = args;
  client.notify('initialized');
  return FAMILIES.reduce((all, { capabilities }) => ({ ...all, ...capabilities }), { supportsCancelRequest: true });
};

const HANDLERS = new Map([['initialize', initialize], ...FAMILIES.flatMap(({ handlers }) => Object.entries(handlers))]);

/** The library numbers the messages. This routes each request to its handler, and builds the one reply that it gets. */
class Server extends DebugSession {
  private readonly session = new Session(
    new Client({
      sendEvent: (name, body) => this.sendEvent(new Event(name, body)),
      sendRequest: (command, args) => this.askClient(command, args),
    }),
    FAMILIES,
  );
  readonly outbox = new Outbox(process.stdout);
  private readonly openRequests = new OpenRequests(this.session.client);

  /** After text that is no message, there is no telling what the client meant. */
  receive(json: string): void {
    try {
      this.handleMessage(JSON.parse(json) as DebugProtocol.ProtocolMessage);
    } catch {
      this.shutdown();
    }
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    void this.answer(request).then((response) => {
      this.sendResponse(response);
      if (request.command === 'disconnect') this.shutdown();
    });
  }

  /** Every way out comes through here: a disconnect, closed input, a broken pipe or a signal. */
  override shutdown(): void {
    void this.session.close().then(() => setImmediate(() => void this.outbox.flush().then(() => process.exit())));
  }

  private async answer(request: DebugProtocol.Request): Promise<DebugProtocol.Response> {
    const response: DebugProtocol.Response = new Response(request);
    const isLaunch = LAUNCHING.includes(request.command);
    try {
      return {
        ...response,
        body: await this.handle(request, isLaunch ? LAUNCH_DEADLINE_MS : deadlineOf(request.command)),
      };
    } catch (error) {
      const message = messageOf(error);
      return { ...response, success: false, message, body: { error: { id: 1, format: message, showUser: isLaunch } } };
    }
  }

  private async handle({ seq, command, arguments: given }: DebugProtocol.Request, deadline: number): Promise<unknown> {
    if (command === 'cancel') {
      this.openRequests.cancel(checkedArguments(command, given));
      return undefined;
    }
    const handler = HANDLERS.get(command);
    if (!handler) throw new Error(`Giantword does not support the request "${command}".`);
    const args = checkedArguments(command, given);
    const { frameId, context, expression = '' } = args as Partial<DebugProtocol.EvaluateArguments>;
    if (frameId !== undefined) this.session.noteFrameInUse(frameId);

    const work = (): Promise<unknown> => Promise.resolve(handler(this.session, args as never));
    // The console sets its own deadlines, and none for a GDB command.
    return command === 'evaluate' && context === 'repl'
      ? this.openRequests.withProgress(seq, expression, this.openRequests.run(seq, work))
      : this.openRequests.run(seq, () => withDeadline(deadline, work));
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
  for (const stream of [process.stdin, process.stdout]) stream.on('error', () => server.shutdown());
  server.onDidSendMessage((message) => server.outbox.send(message));
  readMessages(process.stdin, (json) => server.receive(json));
}
