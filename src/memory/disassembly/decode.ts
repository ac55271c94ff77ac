import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { MiInstruction, MiSourceLine } from '../../mi/schema/symbols.ts';
import type { Span } from '../regions.ts';

/** Modes of `-data-disassemble`. Both give each instruction's bytes, in address order. */
const [WITHOUT_LINES, WITH_LINES] = [2, 5];

export interface Instruction extends Span {
  /** Undefined for a byte that is unreadable, or is no whole instruction. */
  text?: string;
  /** In hex, with spaces between them. */
  bytes?: string;
  symbol?: { name: string; offset: number };
  source?: { path: string; line: number };
}

/** The instructions that start in `span`; none if any of them is unreadable. */
export async function decode(frame: Frame, { start, end }: Span): Promise<Instruction[]> {
  const instructions = await ask(frame, ['-s', formatAddress(start), '-e', formatAddress(end)], WITH_LINES);
  // GDB looks for source lines only if the first instruction has one, so each further function gets its own chance.
  const next = instructions.findIndex(({ symbol }, index) => index > 0 && symbol?.offset === 0);
  const rest = instructions[next];
  if (!rest || instructions.some(({ source }) => source)) return instructions;
  return [...instructions.slice(0, next), ...(await decode(frame, { start: rest.start, end }))];
}

/** The whole function that holds `address`; nothing if GDB knows of none. */
export function decodeFunction(frame: Frame, address: bigint): Promise<Instruction[]> {
  return ask(frame, ['-a', formatAddress(address)], WITHOUT_LINES);
}

/** Stands in for each byte of a span that cannot be decoded. */
export function placeholders({ start, end }: Span): Instruction[] {
  return Array.from({ length: Number(end - start) }, (_, index) => ({
    start: start + BigInt(index),
    end: start + BigInt(index + 1),
  }));
}

async function ask(frame: Frame, range: string[], mode: number): Promise<Instruction[]> {
  const answer = await unlessRefused(frame.send('-data-disassemble', [...range, '--', mode], { language: 'c' }));
  return (answer?.asm_insns ?? []).flatMap((entry) =>
    'address' in entry ? [toInstruction(entry)] : entry.line_asm_insn.map((each) => toInstruction(each, entry)),
  );
}

function toInstruction(instruction: MiInstruction, { fullname, line }: Partial<MiSourceLine> = {}): Instruction {
  const { address, 'func-name': name, offset, opcodes, inst } = instruction;
  const start = BigInt(address);
  return {
    start,
    end: start + BigInt(Math.max(opcodes.replaceAll(' ', '').length >> 1, 1)),
    text: inst.trim(),
    bytes: opcodes,
    symbol: name ? { name, offset: Number(offset) } : undefined,
    source: fullname && Number(line) ? { path: fullname, line: Number(line) } : undefined,
  };
}
