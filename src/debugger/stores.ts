// Tracks which memory has been written, for the `memory` event.
import { formatAddress } from '../format/numbers.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { MemoryRange } from '../protocol/memory.ts';

const ANYWHERE: MemoryRange = { memoryReference: '0x0', offset: 0, count: Number.MAX_SAFE_INTEGER };

/** GDB reports the stores of assignments, but not those of a called function or `restore`. */
export class Stores {
  private hull: { start: bigint; end: bigint } | undefined;

  constructor(gdb: Gdb) {
    gdb.onRecord('memory-changed', ({ addr, len }) => this.add(BigInt(addr), BigInt(addr) + BigInt(len)));
  }

  /** One range that covers the stores since the last call, or all of memory if GDB reported none. */
  take(): MemoryRange {
    const { hull } = this;
    this.hull = undefined;
    if (!hull) return ANYWHERE;
    return { memoryReference: formatAddress(hull.start), offset: 0, count: Number(hull.end - hull.start) };
  }

  private add(from: bigint, to: bigint): void {
    const { start = from, end = to } = this.hull ?? {};
    this.hull = { start: from < start ? from : start, end: to > end ? to : end };
  }
}
