import { AsyncLocalStorage } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';

// The signal travels with the asynchronous call chain, so the layers between a request and GDB need not pass it on.
const ambientSignal = new AsyncLocalStorage<AbortSignal | undefined>();

export class DeadlineError extends Error {
  constructor(milliseconds: number) {
    super(`GDB did not answer within ${milliseconds / 1000} s.`);
  }
}

export function currentSignal(): AbortSignal | undefined {
  return ambientSignal.getStore();
}

/**
 * Runs `work` so that every GDB command that it sends, however indirectly, fails once `controller` aborts. That also
 * happens when the signal around this call does, and at the deadline.
 */
export async function cancellable<T>(
  controller: AbortController,
  work: () => Promise<T>,
  deadlineMs?: number,
): Promise<T> {
  // `AbortSignal.any` would leak a little at every request.
  const outer = currentSignal();
  const follow = (): void => controller.abort(outer?.reason);
  if (outer?.aborted) follow();
  outer?.addEventListener('abort', follow);
  setMaxListeners(0, controller.signal);
  const timer =
    deadlineMs === undefined
      ? undefined
      : setTimeout(() => controller.abort(new DeadlineError(deadlineMs)), deadlineMs);
  try {
    return await ambientSignal.run(controller.signal, work);
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener('abort', follow);
  }
}

export function withDeadline<T>(milliseconds: number, work: () => Promise<T>): Promise<T> {
  return cancellable(new AbortController(), work, milliseconds);
}

/** Stops waiting when the current signal aborts, for work that does not heed that signal itself. */
export function untilAborted<T>(work: Promise<T>): Promise<T> {
  const signal = currentSignal();
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** For clean-up, which has to happen even when the work that needs it was cancelled. */
export function uncancellable<T>(work: () => T): T {
  return ambientSignal.run(undefined, work);
}

/** For work that nobody waits for. It fails only if GDB has gone or the program has moved on, which is told elsewhere. */
export function inBackground(work: () => Promise<unknown>): void {
  uncancellable(work).catch(() => undefined);
}
