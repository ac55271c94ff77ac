import type { MemoryRange } from '../protocol/memory.ts';
import { askAdapter } from './host.ts';

/** Undefined where it cannot be read. */
export type Byte = number | undefined;

/** `readMemory` stops at the first unreadable byte, so this reads again after each gap. */
export async function readRange({ memoryReference, offset, count }: MemoryRange): Promise<Byte[]> {
  const bytes = new Array<Byte>(count).fill(undefined);
  for (let done = 0; done < count;) {
    const reply = await askAdapter('readMemory', { memoryReference, offset: offset + done, count: count - done });
    const data = atob(reply.data ?? '');
    for (let index = 0; index < data.length; index++) bytes[done + index] = data.charCodeAt(index);
    const covered = data.length + (reply.unreadableBytes ?? 0);
    if (covered === 0) break;
    done += covered;
  }
  return bytes;
}
