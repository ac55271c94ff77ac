// Cancellation and deadlines for GDB commands.
import { promiseHooks } from 'node:v8';

// The signal travels along chains of promises, so the layers between a request and GDB need not pass it on.
// `AsyncLocalStorage` would also follow every read, write and timer, which makes a step a twentieth slower.
const SIGNAL = Symbol('signal');
type Carrier = Promise<unknown> & { [SIGNAL]?: CancelSignal };
let ambientSignal: CancelSignal | undefined;

promiseHooks.createHook({
  init: (promise: Carrier) => void (promise[SIGNAL] = ambientSignal),
  before: (promise: Carrier) => void (ambientSignal = promise[SIGNAL]),
  after: () => void (ambientSignal = undefined),
});

/** Runs `work` so that every GDB command that it sends, however indirectly, fails once `signal` aborts. */
export function underSignal<T>(signal: CancelSignal | undefined, work: () => T): T {
  const outer = ambientSignal;
  ambientSignal = signal;
  try {
    return work();
  } finally {
    ambientSignal = outer;
  }
}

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

/** Shares one timer. Most work ends within microseconds, and a timer for each would be much of its cost. */
class Deadlines {
  private readonly open = new Map<CancelSignal, { due: number; milliseconds: number }>();
  private timer: NodeJS.Timeout | undefined;
  private timerDue = Infinity;

  add(signal: CancelSignal, milliseconds: number): void {
    const due = performance.now() + milliseconds;
    this.open.set(signal, { due, milliseconds });
    this.wakeBy(due);
  }

  remove(signal: CancelSignal): void {
    this.open.delete(signal);
  }

  private wakeBy(due: number): void {
    if (due >= this.timerDue) return;
    clearTimeout(this.timer);
    this.timerDue = due;
    this.timer = setTimeout(() => this.expire(), due - performance.now()).unref();
  }

  private expire(): void {
    this.timerDue = Infinity;
    for (const [signal, { due, milliseconds }] of this.open) {
      if (due > performance.now()) this.wakeBy(due);
      else signal.abort(new DeadlineError(milliseconds));
    }
  }
}

export const deadlines = new Deadlines();

export function currentSignal(): CancelSignal | undefined {
  return ambientSignal;
}

/** `underSignal`, with a signal that also aborts when the enclosing signal does, and at the deadline. */
export async function cancellable<T>(signal: CancelSignal, work: () => Promise<T>, deadlineMs?: number): Promise<T> {
  const unfollow = currentSignal()?.onAbort((reason) => signal.abort(reason));
  if (deadlineMs !== undefined) deadlines.add(signal, deadlineMs);
  try {
    return await underSignal(signal, work);
  } finally {
    deadlines.remove(signal);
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
  return underSignal(undefined, work);
}

/**
 * Runs work that nobody awaits. It fails only if GDB has exited or the program has resumed, which is reported
 * elsewhere.
 */
export function inBackground(work: () => Promise<unknown>): void {
  uncancellable(work).catch(() => undefined);
}
