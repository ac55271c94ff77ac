import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { holds } from '../regions.ts';
import { decodeFunction, type Instruction } from './decode.ts';
import { disassemble } from './disassemble.ts';

/** How many instructions are shown where no function is known. */
const [BEFORE, AFTER] = [16, 48];

export interface Listing {
  text: string;
  /** That of the frame's own instruction, from 1. */
  line: number;
}

/** The code of a frame as text: its function, or else the surroundings of `pc`. Code from a file stays as it is. */
export function listingAt(frame: Frame, pc: bigint, isFromFile: boolean): Promise<Listing> {
  return frame.cache[isFromFile ? 'rememberAcrossStops' : 'remember'](`listing ${pc}`, async () => {
    const whole = await decodeFunction(frame, pc);
    const isUsable = whole.some(({ start }) => start === pc);
    const instructions = isUsable ? whole : await disassemble(frame, pc, -BEFORE, BEFORE + AFTER);
    return {
      text: instructions.map(toLine).join(''),
      line: 1 + instructions.findIndex((instruction) => holds(instruction, pc)),
    };
  });
}

function toLine({ start, symbol, text = '??' }: Instruction): string {
  const offset = symbol ? `<${symbol.offset < 0 ? '' : '+'}${symbol.offset}>` : '';
  return `${`${formatAddress(start)} ${offset}`.padEnd(26)} ${text}\n`;
}
