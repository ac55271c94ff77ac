// The webview's end of the conversation with the extension.
import type { AdapterCommand, AdapterRequests } from '../protocol/adapter-requests.ts';
import type { HostEvents, HostMessage, HostMethod, ParamsOf, ResultOf, WebviewRequest } from '../protocol/inspector.ts';

interface PendingRequest {
  resolve: (result: unknown) => void;
  reject: (error: Error) => void;
}

export const editor = acquireVsCodeApi();
const pending = new Map<number, PendingRequest>();
let nextId = 0;

export function request<Method extends HostMethod>(
  method: Method,
  params: ParamsOf<Method>,
): Promise<ResultOf<Method>> {
  const message: WebviewRequest<Method> = { id: nextId++, method, params };
  return new Promise((resolve, reject) => {
    pending.set(message.id, { resolve: (result) => resolve(result as ResultOf<Method>), reject });
    editor.postMessage(message);
  });
}

export function askAdapter<Command extends AdapterCommand>(
  command: Command,
  args: AdapterRequests[Command]['args'],
): Promise<AdapterRequests[Command]['reply']> {
  return request('adapter', { command, args });
}

/** Returns the function that stops listening. */
export function onHostEvent<Name extends keyof HostEvents>(
  name: Name,
  listener: (body: HostEvents[Name]) => void,
): () => void {
  const receive = ({ data }: MessageEvent<HostMessage>): void => {
    if (data.kind === 'event' && data.name === name) listener(data.body as HostEvents[Name]);
  };
  window.addEventListener('message', receive);
  return () => window.removeEventListener('message', receive);
}

window.addEventListener('message', ({ data }: MessageEvent<HostMessage>) => {
  if (data.kind === 'event') return;
  const waiting = pending.get(data.id);
  pending.delete(data.id);
  if (data.kind === 'result') waiting?.resolve(data.result);
  else waiting?.reject(new Error(data.message));
});
