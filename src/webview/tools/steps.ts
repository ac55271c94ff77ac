export const LIST_STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };

/** The index that a key moves to among `count` items. Undefined unless the key is Home, End or in `steps`. */
export function indexAfterKey(
  event: KeyboardEvent,
  from: number,
  count: number,
  steps: Partial<Record<string, number>>,
): number | undefined {
  const step = event.altKey ? undefined : { Home: -count, End: count, ...steps }[event.key];
  if (step === undefined) return undefined;
  event.preventDefault();
  return Math.max(Math.min(from + step, count - 1), 0);
}
