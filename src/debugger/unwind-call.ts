// Removes a cancelled function call from a thread's stack.
import { unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import { listFrames } from './stack.ts';

const DEEPEST_CALL = 1000;

/** Takes a function that GDB called off a thread's stack, and restores the registers. Returns whether it could. */
export async function unwindCall(gdb: Gdb, thread: number): Promise<boolean> {
  const frames = await unlessRefused(listFrames(gdb, thread, 0, DEEPEST_CALL));
  const caller = frames?.find((frame) => frame.function === '<function called from gdb>');
  if (!caller) return false;
  // A return into GDB's own frame pops that one too.
  return (await unlessRefused(gdb.console('return', { thread, frame: caller.level - 1 }))) !== undefined;
}
