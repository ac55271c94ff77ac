import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { decodeFunction, type Instruction } from './decode.ts';
import { disassemble } from './disassemble.ts';

/** How many instructions an excerpt has on either side. */
const [BEFORE, AFTER] = [16, 48];

/** That of the excerpt's own instruction, from 1. It is known before anything has been decoded. */
export const EXCERPT_LINE = BEFORE + 1;

export async function excerptAround(frame: Frame, pc: bigint): Promise<string> {
  return toText(await disassemble(frame, pc, -BEFORE, BEFORE + AFTER));
}

/** The function around `pc` as text, and the line of `pc` in it, from 1; or an excerpt, where no function is known. */
export function listingAt(frame: Frame, pc: bigint): Promise<{ text: string; line: number }> {
  return frame.cache.remember(`listing ${pc}`, async () => {
    const whole = await decodeFunction(frame, pc);
    const line = 1 + whole.findIndex(({ start }) => start === pc);
    return line > 0 ? { text: toText(whole), line } : { text: await excerptAround(frame, pc), line: EXCERPT_LINE };
  });
}

function toText(instructions: Instruction[]): string {
  return instructions.map(toLine).join('');
}

function toLine({ start, symbol, text = '??' }: Instruction): string {
  const offset = symbol ? `<${symbol.offset < 0 ? '' : '+'}${symbol.offset}>` : '';
  return `${`${formatAddress(start)} ${offset}`.padEnd(26)} ${text}\n`;
}
