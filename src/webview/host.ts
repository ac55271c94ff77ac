// The webview's end of the conversation with the extension.
import type {
  HostMessage,
  HostMethod,
  InspectorState,
  ParamsOf,
  ResultOf,
  WebviewRequest,
} from '../protocol/inspector.ts';

interface PendingRequest {
  resolve: (result: unknown) => void;
  reject: (error: Error) => void;
}

const editor = acquireVsCodeApi();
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

export function onState(listener: (state: InspectorState) => void): void {
  window.addEventListener('message', ({ data }: MessageEvent<HostMessage>) => {
    if (data.kind === 'state') listener(data.state);
  });
}

window.addEventListener('message', ({ data }: MessageEvent<HostMessage>) => {
  if (data.kind === 'state') return;
  const waiting = pending.get(data.id);
  pending.delete(data.id);
  if (data.kind === 'result') waiting?.resolve(data.result);
  else waiting?.reject(new Error(data.message));
});
