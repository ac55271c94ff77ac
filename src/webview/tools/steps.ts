/** Where a key moves a cursor among `count` places, or undefined if it is not Home, End or one of `steps`. */
export function stepOf(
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
