import { formatAddress } from '../format/numbers.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { MemoryRange } from '../protocol/memory.ts';

const ANYWHERE: MemoryRange = { memoryReference: '0x0', offset: 0, count: Number.MAX_SAFE_INTEGER };

/** Where GDB says that assignments have stored. It says nothing of what a called function or `restore` writes. */
export class Stores {
  private hull: { start: bigint; end: bigint } | undefined;

  constructor(gdb: Gdb) {
    gdb.onRecord('memory-changed', ({ addr, len }) => this.add(BigInt(addr), BigInt(addr) + BigInt(len)));
  }

  /** One range around the stores since the last call; all of memory if GDB has told of none. */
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
