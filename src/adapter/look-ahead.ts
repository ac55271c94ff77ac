import type { Frame } from '../debugger/frame.ts';
import { uncancellable, withDeadline } from '../mi/cancellation.ts';
import { topFrames } from '../values/frame-filters/filters.ts';
import { listLocals } from '../values/locals.ts';
import { REQUEST_DEADLINE_MS } from './deadlines.ts';

const FETCHES = { stack: topFrames, locals: listLocals };

/**
 * An editor takes four round trips from a stop to its variables. Meanwhile GDB fetches what the editor looked at at the
 * stop before, and nothing else.
 */
export class LookAhead {
  /** Whatever can wait, such as the inspector, waits for this. */
  done: Promise<unknown> = Promise.resolve();
  private readonly wanted = new Set<keyof typeof FETCHES>();

  noteWanted(part: keyof typeof FETCHES): void {
    this.wanted.add(part);
  }

  start(innermost: Frame): void {
    const fetches = [...this.wanted].map((part) => FETCHES[part]);
    this.wanted.clear();
    // The request for which a fetch has failed will make it again, and report the failure.
    const fetchAll = (): Promise<unknown> => Promise.allSettled(fetches.map((fetch) => fetch(innermost)));
    this.done = uncancellable(() => withDeadline(REQUEST_DEADLINE_MS, fetchAll));
  }
}
