import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../format/errors.ts';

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
