import { GdbError } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { MiFrame } from '../mi/schema/stack.ts';

export interface FrameInfo {
  level: number;
  pc: bigint;
  function: string | undefined;
  source: { path: string; line: number } | undefined;
  library: string | undefined;
}

/** Frames from level `start` on. Nothing here counts a stack, since GDB would have to unwind all of it. */
export async function listFrames(gdb: Gdb, thread: number, start: number, count = Infinity): Promise<FrameInfo[]> {
  const last = count === Infinity ? -1 : start + count - 1;
  try {
    const { stack } = await gdb.send('-stack-list-frames', [start, last], { thread });
    return stack.map(toFrameInfo);
  } catch (error) {
    if (error instanceof GdbError && error.message.includes('Not enough frames')) return [];
    throw error;
  }
}

function toFrameInfo({ level, addr, func, fullname, line, from }: MiFrame): FrameInfo {
  return {
    level: Number(level),
    pc: addr.startsWith('0x') ? BigInt(addr) : 0n,
    function: func === '??' ? undefined : func,
    source: fullname && line ? { path: fullname, line: Number(line) } : undefined,
    library: from,
  };
}
