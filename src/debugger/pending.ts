// Values are decoded by plain synchronous code, over what GDB has said so far. Code that needs something more starts
// fetching it and throws `Pending`, and `whenReady` runs it again once that has come. So a row that needs nothing costs
// no promise, and all that a page of rows needs goes to GDB together. Such code must be safe to run more than once.

/** Not an `Error`, since a stack trace would cost more than the work that it interrupts. */
export class Pending {
  constructor(readonly arrival: Promise<unknown>) {
    // Nobody waits for it if a real error overtakes it.
    arrival.catch(() => undefined);
  }
}

export async function whenReady<T>(work: () => T): Promise<T> {
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Pending)) throw error;
      await error.arrival;
    }
  }
}

/** Like `map`, but it goes on past an item that has to wait, so that the items' needs are fetched together. */
export function mapTogether<Item, Result>(
  items: readonly Item[],
  work: (item: Item, index: number) => Result,
): Result[] {
  const results: Result[] = [];
  let arrivals: Set<Promise<unknown>> | undefined;
  for (const item of items) {
    try {
      results.push(work(item, results.length));
    } catch (error) {
      if (!(error instanceof Pending)) throw error;
      (arrivals ??= new Set()).add(error.arrival);
      results.length++;
    }
  }
  if (arrivals) throw new Pending(Promise.all(arrivals));
  return results;
}

/** `mapTogether` for steps of different types. */
export function together<const Results extends unknown[]>(
  ...steps: { [At in keyof Results]: () => Results[At] }
): Results {
  return mapTogether(steps, (step) => step()) as Results;
}

/** `whenReady` for many items. One that is done is not run again. */
export async function mapWhenReady<Item, Result>(
  items: readonly Item[],
  work: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  const done = new Uint8Array(items.length);
  await whenReady(() =>
    mapTogether(items, (item, index) => {
      if (!done[index]) results[index] = work(item, index);
      done[index] = 1;
    }),
  );
  return results;
}
