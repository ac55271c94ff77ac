import { AsyncLocalStorage } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';

// The signal travels with the asynchronous call chain, so the layers between a request and GDB need not pass it on.
const ambientSignal = new AsyncLocalStorage<AbortSignal>();

export function currentSignal(): AbortSignal | undefined {
  return ambientSignal.getStore();
}

/** Runs `work` so that every GDB command that it sends, however indirectly, fails once `signal` aborts. */
export function withSignal<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const outer = currentSignal();
  return ambientSignal.run(outer ? AbortSignal.any([outer, signal]) : signal, work);
}

/** Stops waiting when the current signal aborts, for work that does not heed that signal itself. */
export function untilAborted<T>(work: Promise<T>): Promise<T> {
  const signal = currentSignal();
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    setMaxListeners(0, signal);
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

export class DeadlineError extends Error {
  constructor(milliseconds: number) {
    super(`GDB did not answer within ${milliseconds / 1000} s.`);
  }
}

export async function withDeadline<T>(milliseconds: number, work: () => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(new DeadlineError(milliseconds)), milliseconds);
  try {
    return await withSignal(controller.signal, work);
  } finally {
    clearTimeout(timer);
  }
}

/** For clean-up, which has to happen even when the work that needs it was cancelled. */
export function uncancellable<T>(work: () => T): T {
  return ambientSignal.exit(work);
}
