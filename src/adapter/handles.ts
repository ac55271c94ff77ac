/** Numbers for things that last until the program resumes. None is reused, so a stale one is always noticed. */
export class Handles<T> {
  private readonly items = new Map<number, T>();
  private readonly byKey = new Map<string, number>();
  private next = 1;

  constructor(private readonly noun: string) {}

  /** Items added under one `key` share a handle. */
  add(item: T, key?: string): number {
    const handle = (key === undefined ? undefined : this.byKey.get(key)) ?? this.next++;
    this.items.set(handle, item);
    if (key !== undefined) this.byKey.set(key, handle);
    return handle;
  }

  find(handle: number): T | undefined {
    return this.items.get(handle);
  }

  get(handle: number): T {
    const item = this.items.get(handle);
    if (item === undefined)
      throw new Error(`There is no ${this.noun} ${handle}. Each lasts until the program resumes.`);
    return item;
  }

  drop(isStale: (item: T) => boolean): void {
    for (const [handle, item] of this.items) if (isStale(item)) this.items.delete(handle);
    for (const [key, handle] of this.byKey) if (!this.items.has(handle)) this.byKey.delete(key);
  }
}
