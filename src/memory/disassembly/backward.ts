// Where instructions differ in length, those before an address can only be found by decoding from an earlier start.
import type { Frame } from '../../debugger/frame.ts';
import { isReadable, readBytes } from '../read.ts';
import type { Span } from '../regions.ts';
import { decode, placeholders, type Instruction } from './decode.ts';

/** A multiple of every fixed instruction size, so that a window starts on an instruction there. */
const WINDOW = 512n;
/** Decoding that starts inside an instruction has almost always fallen into step after this many bytes. */
const RUN_IN = 64n;
const LONGEST_INSTRUCTION = 15n;
const LONGEST_FUNCTION = 32n * 1024n;

/** The `count` instructions that lead up to `address`, with no gap and no overlap. */
export async function instructionsBefore(frame: Frame, address: bigint, count: number): Promise<Instruction[]> {
  let found: Instruction[] = [];
  while (found.length < count) found = [...(await stretchBefore(frame, found[0]?.start ?? address)), ...found];
  return found.slice(found.length - count);
}

/** At least one instruction, of which the last ends at `end`. */
async function stretchBefore(frame: Frame, end: bigint): Promise<Instruction[]> {
  if (!(await isReadable(frame, end - 1n))) return placeholders({ start: end - 1n, end });
  const start = await readableFrom(frame, end);
  const guessed = await decodeUpTo(frame, { start, end });

  const named = guessed.findLast(({ symbol }) => symbol && symbol.offset >= 0);
  const entry = named?.symbol && named.start - BigInt(named.symbol.offset);
  if (entry !== undefined && end - entry <= LONGEST_FUNCTION) {
    return padded(await decodeUpTo(frame, { start: entry, end }), end);
  }

  const settled = end - start === WINDOW ? start + RUN_IN : start;
  let best = guessed;
  for (let shift = 1n; best.at(-1)?.end !== end && shift < LONGEST_INSTRUCTION && start + shift < end; shift++) {
    best = await decodeUpTo(frame, { start: start + shift, end });
  }
  const chosen = best.at(-1)?.end === end ? best : guessed;
  return padded(
    chosen.filter((instruction) => instruction.start >= settled),
    end,
  );
}

/** Leaves out an instruction that runs over the end, even where that is the end of readable memory. */
async function decodeUpTo(frame: Frame, { start, end }: Span): Promise<Instruction[]> {
  for (let last = end; last > start && end - last <= LONGEST_INSTRUCTION; last--) {
    const instructions = await decode(frame, { start, end: last });
    if (instructions.length > 0) return instructions.filter((instruction) => instruction.end <= end);
  }
  return [];
}

function padded(instructions: Instruction[], end: bigint): Instruction[] {
  return [...instructions, ...placeholders({ start: instructions.at(-1)?.end ?? end - 1n, end })];
}

/** The start of the longest readable window that ends at `end`. */
async function readableFrom(frame: Frame, end: bigint): Promise<bigint> {
  let [readable, unreadable] = [1n, WINDOW + 1n];
  for (let length = WINDOW; unreadable - readable > 1n; length = (readable + unreadable) / 2n) {
    if ((await readBytes(frame, end - length, Number(length))).length === Number(length)) readable = length;
    else unreadable = length;
  }
  return end - readable;
}
