import type { Frame } from '../../debugger/frame.ts';
import { architectureOf } from '../architecture.ts';
import { measureHole, readBytes } from '../read.ts';
import { instructionsBefore } from './backward.ts';
import { decode, placeholders, type Instruction } from './decode.ts';

/** Every instruction between the given address and those asked for has to be decoded. */
const MAX_DISTANCE = 20_000;
const TYPICAL_LENGTH = 4;
const LARGEST_PIECE = 1024;

/** Exactly `count` instructions, of which the first lies `offset` instructions from the one at `address`. */
export async function disassemble(
  frame: Frame,
  address: bigint,
  offset: number,
  count: number,
): Promise<Instruction[]> {
  const [before, after] = [Math.max(-offset, 0), Math.max(offset + count, 0)];
  if (Math.max(before, after) > MAX_DISTANCE) {
    throw new Error(`Disassembly reaches ${MAX_DISTANCE} instructions each way from an address. Give a nearer one.`);
  }
  const [earlier, later] = await Promise.all([
    instructionsBefore(frame, address, before),
    instructionsFrom(frame, address, after),
  ]);
  return [...earlier, ...later].slice(before + offset, before + offset + count);
}

async function instructionsFrom(frame: Frame, address: bigint, count: number): Promise<Instruction[]> {
  const found: Instruction[] = [];
  while (found.length < count) {
    found.push(...(await stretchFrom(frame, found.at(-1)?.end ?? address, count - found.length)));
  }
  return found.slice(0, count);
}

/** At least one instruction, and about `count`. */
async function stretchFrom(frame: Frame, start: bigint, count: number): Promise<Instruction[]> {
  const upTo = (length: number): { start: bigint; end: bigint } => ({ start, end: start + BigInt(length) });
  // GDB would wrap such an address round.
  if (start >= 1n << BigInt(8 * (await architectureOf(frame)).pointerSize)) return placeholders(upTo(count));
  const readable = (await readBytes(frame, start, Math.min(count * TYPICAL_LENGTH, LARGEST_PIECE))).length;
  if (readable === 0) return placeholders(upTo(await measureHole(frame, start, count)));
  // The last instruction may run on into a hole.
  for (let length = readable; length > 0; length >>= 1) {
    const instructions = await decode(frame, upTo(length));
    if (instructions.length > 0) return instructions;
  }
  return placeholders(upTo(1));
}
