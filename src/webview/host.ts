// Requests to the extension and the adapter, and the hook that keeps their results current.
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../format/errors.ts';
import type { AdapterCommand, AdapterRequests } from '../protocol/adapter-requests.ts';
import type { HostEvents, HostMessage, HostMethod, ParamsOf, ResultOf, WebviewRequest } from '../protocol/inspector.ts';
import type { MemoryRange } from '../protocol/memory.ts';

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

/** Undefined where it cannot be read. */
export type Byte = number | undefined;

/** `readMemory` stops at the first unreadable byte, so this reads again after each gap. */
export async function readRange({ memoryReference, offset, count }: MemoryRange): Promise<Byte[]> {
  const bytes = new Array<Byte>(count).fill(undefined);
  for (let done = 0; done < count;) {
    const reply = await askAdapter('readMemory', { memoryReference, offset: offset + done, count: count - done });
    const data = atob(reply.data ?? '');
    for (let index = 0; index < data.length; index++) bytes[done + index] = data.charCodeAt(index);
    const covered = data.length + (reply.unreadableBytes ?? 0);
    if (covered === 0) break;
    done += covered;
  }
  return bytes;
}

export interface Latest<T> {
  /** The latest result. It is kept until the next arrives, and while the program runs. */
  value: T | undefined;
  error: string | undefined;
  /** The result is for the current inputs. */
  isCurrent: boolean;
}

/**
 * Calls `load` whenever `inputs` change, compared as JSON. Loads nothing while they are undefined. One load runs at a
 * time, so a fast scroll skips the positions that it has already passed.
 */
export function useLatest<T>(inputs: unknown, load: () => Promise<T>): Latest<T> {
  const key = JSON.stringify(inputs, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
  const [answer, setAnswer] = useState<{ key: string; value?: T; error?: string }>();
  const [isLoading, setLoading] = useState(false);
  const isCurrent = inputs !== undefined && answer?.key === key;

  useEffect(() => {
    if (inputs === undefined || isCurrent || isLoading) return;
    setLoading(true);
    void load()
      .then(
        (value) => setAnswer({ key, value }),
        (error: unknown) => setAnswer({ key, error: messageOf(error) }),
      )
      .finally(() => setLoading(false));
  });

  return { value: answer?.value, error: isCurrent ? answer.error : undefined, isCurrent };
}
