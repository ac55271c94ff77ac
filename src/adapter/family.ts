import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Observer, Session } from './session.ts';

export type Body<Response extends DebugProtocol.Response> = NonNullable<Response['body']>;

/** Returns the reply's body, or throws an error whose message is fit for the user. */
export type Handler = (session: Session, args: never) => unknown;

/** Related requests, with the capabilities that announce them. */
export interface Family extends Observer {
  capabilities?: DebugProtocol.Capabilities;

  /** By the request's name. */
  handlers: Record<string, Handler>;
}
