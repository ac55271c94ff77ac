import type { Frame } from '../../debugger/frame.ts';
import { currentSignal, DeadlineError, withDeadline } from '../../mi/cancellation.ts';

const WALK_DEADLINE_MS = 3000;

/** Does `work` once for each stop. Undefined if it takes too long, and that is remembered too. */
export function rememberInTime<T>(frame: Frame, key: string, work: () => Promise<T>): Promise<T | undefined> {
  return frame.cache.remember(key, async () => {
    try {
      return await withDeadline(WALK_DEADLINE_MS, work);
    } catch (error) {
      if (error instanceof DeadlineError && !currentSignal()?.aborted) return undefined;
      throw error;
    }
  });
}
