// Finds the frames near an address from stack pointers alone, so that the cost follows neither threads nor variables.
import type { Frame } from '../debugger/frame.ts';
import { parseAddress } from '../format/numbers.ts';
import { unlessRefused } from '../mi/errors.ts';
import { isAnonymous, type Region } from './regions.ts';
import { holds, type Span } from './span.ts';

/** A leaf function may keep its locals this far below the stack pointer. It is the most that any ABI allows. */
export const RED_ZONE = 512n;
/** GDB unwinds no more frames than this for one command, so that the search can be given up in between. */
const LONGEST_STRIDE = 2048;
const MAX_INLINED = 64;

export interface Reach {
  frames: number;
  milliseconds: number;
}

/** The frames whose variables could hold `address`, likeliest first. Empty if there is none within `reach`. */
export async function framesAround(
  frame: Frame,
  address: bigint,
  region: Region | undefined,
  reach: Reach,
): Promise<Frame[]> {
  const top = await topFrameOfStack(frame, address, region);
  const level = top && (await levelOf(top, address, region, reach));
  if (!top || level === undefined) return [];
  return framesDownFrom(top, level);
}

/** The frames whose bytes or variables could lie in a span of one region, innermost first. */
export async function framesOver(frame: Frame, span: Span, region: Region | undefined, reach: Reach): Promise<Frame[]> {
  const top = await topFrameOfStack(frame, span.end - 1n, region);
  const level = top && (await levelOf(top, span.start, region, reach));
  if (!top || level === undefined) return [];
  const frames = (await framesDownFrom(top, level)).reverse();
  for (let outer = level + 1; ; outer++) {
    const pointer = await stackPointer(top.at(outer));
    if (pointer === undefined || pointer >= span.end || (region && !holds(region, pointer))) return frames;
    frames.push(top.at(outer));
  }
}

async function framesDownFrom(top: Frame, level: number): Promise<Frame[]> {
  const owners = await sharingStackPointer(top.at(level));
  // Arguments passed on the stack lie in the caller's part of it.
  const callee = level - owners.length;
  return callee < 0 ? owners : [...owners, ...(await sharingStackPointer(top.at(callee)))];
}

async function topFrameOfStack(frame: Frame, address: bigint, region: Region | undefined): Promise<Frame | undefined> {
  if (frame.thread === undefined) return undefined;
  const own = await stackPointer(frame.at(0));
  const isMainStack = region?.name === '[stack]';
  const runsHere = region !== undefined && own !== undefined && holds(region, own);
  if (isMainStack && runsHere) return frame.at(0);
  // A coroutine may run on any memory, but asking every thread is worth it only where stacks usually are.
  if (region && !isMainStack && !isAnonymous(region) && !runsHere) return undefined;

  const below = (await threadStackPointers(frame)).filter(
    ({ pointer }) => pointer - RED_ZONE <= address && (!region || holds(region, pointer)),
  );
  const [nearest] = below.sort((a, b) => Number(b.pointer - a.pointer));
  if (nearest) return frame.at(0, nearest.thread);
  // A signal handler may be running on a stack of its own.
  return isMainStack ? frame.at(0) : undefined;
}

/** Of the stopped threads in this frame's process. */
function threadStackPointers(frame: Frame): Promise<{ thread: number; pointer: bigint }[]> {
  return frame.at(0).remember('thread stack pointers', async () => {
    const command = 'thread apply all -q -s printf "%d %d %p\\n", $_inferior, $_gthread, $sp';
    const table = (await unlessRefused(frame.at(0).console(command, { language: 'c' }))) ?? '';
    const threads = Array.from(table.matchAll(/^(\d+) (\d+) (0x[\da-f]+)$/gm), ([, process, thread, pointer = '']) => ({
      process,
      thread: Number(thread),
      pointer: BigInt(pointer),
    }));
    const own = threads.find(({ thread }) => thread === frame.thread);
    return threads.filter(({ process }) => process === own?.process);
  });
}

/** The outermost frame whose stack pointer is not above the address. Strides outwards, then bisects. */
async function levelOf(
  top: Frame,
  address: bigint,
  region: Region | undefined,
  reach: Reach,
): Promise<number | undefined> {
  const topPointer = await stackPointer(top);
  const isInside = async (level: number): Promise<boolean> => {
    const pointer = await stackPointer(top.at(level));
    if (pointer === undefined) return false;
    return pointer <= address || pointer === topPointer || (region !== undefined && !holds(region, pointer));
  };
  const deadline = performance.now() + reach.milliseconds;
  let [inside, outside] = [0, 1];
  while (await isInside(outside)) {
    if (outside >= reach.frames || performance.now() > deadline) return undefined;
    [inside, outside] = [outside, outside + Math.min(outside, LONGEST_STRIDE)];
  }
  while (outside - inside > 1) {
    const middle = (inside + outside) >> 1;
    if (await isInside(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** A frame, then those of the functions inlined into it. */
async function sharingStackPointer(outer: Frame): Promise<Frame[]> {
  const pointer = await stackPointer(outer);
  const frames = [outer];
  for (let level = outer.level - 1; level >= 0 && frames.length < MAX_INLINED; level--) {
    if ((await stackPointer(outer.at(level))) !== pointer) break;
    frames.push(outer.at(level));
  }
  return frames;
}

/** Undefined past the end of the stack. */
export function stackPointer(frame: Frame): Promise<bigint | undefined> {
  return frame.remember('stack pointer', async () => {
    const text = await unlessRefused(frame.console('output/x $sp', { language: 'c' }));
    return parseAddress(text ?? '');
  });
}
