/** The last index below `length` that passes, where all that pass come before all that do not; -1 if none does. */
export function lastPassing(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [-1, length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}
