// Cancellation and deadlines for GDB commands.
import { AsyncLocalStorage } from 'node:async_hooks';

// The signal travels with the asynchronous call chain, so the layers between a request and GDB need not pass it on.
const ambientSignal = new AsyncLocalStorage<CancelSignal | undefined>();

export class DeadlineError extends Error {
  constructor(milliseconds: number) {
    super(`GDB did not answer within ${milliseconds / 1000} s.`);
  }
}

/** An `AbortController` and its signal in one. Creating a real one per request would make a step a tenth slower. */
export class CancelSignal {
  reason: Error | undefined;
  private readonly listeners = new Set<(reason: Error) => void>();

  get aborted(): boolean {
    return this.reason !== undefined;
  }

  abort(reason: Error): void {
    if (this.reason) return;
    this.reason = reason;
    for (const listener of this.listeners) listener(reason);
  }

  throwIfAborted(): void {
    if (this.reason) throw this.reason;
  }

  /** Calls `listener` at once if already aborted. Returns a function that removes the listener. */
  onAbort(listener: (reason: Error) => void): () => void {
    if (this.reason) listener(this.reason);
    else this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function currentSignal(): CancelSignal | undefined {
  return ambientSignal.getStore();
}

/**
 * Runs `work` so that every GDB command that it sends, however indirectly, fails once `signal` aborts. The signal
 * aborts when the enclosing signal does, and at the deadline.
 */
export async function cancellable<T>(signal: CancelSignal, work: () => Promise<T>, deadlineMs?: number): Promise<T> {
  const unfollow = currentSignal()?.onAbort((reason) => signal.abort(reason));
  const timer =
    deadlineMs === undefined ? undefined : setTimeout(() => signal.abort(new DeadlineError(deadlineMs)), deadlineMs);
  try {
    return await ambientSignal.run(signal, work);
  } finally {
    clearTimeout(timer);
    unfollow?.();
  }
}

export function withDeadline<T>(milliseconds: number, work: () => Promise<T>): Promise<T> {
  return cancellable(new CancelSignal(), work, milliseconds);
}

/** Stops waiting when the current signal aborts, for work that does not check the signal itself. */
export function untilAborted<T>(work: Promise<T>): Promise<T> {
  const signal = currentSignal();
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const unlisten = signal.onAbort(reject);
    void work.then(resolve, reject).then(unlisten);
  });
}

/** For clean-up, which has to happen even when the work that needs it was cancelled. */
export function uncancellable<T>(work: () => T): T {
  return ambientSignal.run(undefined, work);
}

/**
 * Runs work that nobody awaits. It fails only if GDB has exited or the program has resumed, which is reported
 * elsewhere.
 */
export function inBackground(work: () => Promise<unknown>): void {
  uncancellable(work).catch(() => undefined);
}
