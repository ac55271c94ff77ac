import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { readWord } from '../../memory/read.ts';
import { unlessRefused } from '../../mi/errors.ts';

/** The first two arguments of a function that has just been entered: x86-64, AArch64, RISC-V, PowerPC. */
const ARGUMENT_REGISTERS = [
  ['$rdi', '$rsi'],
  ['$x0', '$x1'],
  ['$a0', '$a1'],
  ['$r3', '$r4'],
];

export async function peekNumber(frame: Frame, expression: string): Promise<bigint | undefined> {
  const text = await unlessRefused(frame.console(`output/x ${expression}`, { language: 'c' }));
  return /^0x[\da-f]+$/.test(text ?? '') ? BigInt(text ?? 0) : undefined;
}

/** The values of the first pair of expressions that GDB can evaluate. */
export async function firstPair(frame: Frame, pairs: string[][]): Promise<[bigint, bigint] | undefined> {
  for (const pair of pairs) {
    const [first, second] = await Promise.all(pair.map((expression) => peekNumber(frame, expression)));
    if (first !== undefined && second !== undefined) return [first, second];
  }
  return undefined;
}

export function firstArguments(frame: Frame): Promise<[bigint, bigint] | undefined> {
  return firstPair(frame, ARGUMENT_REGISTERS);
}

/** The pointer-sized word of that index from `address`. */
export async function wordAt(frame: Frame, address: bigint | undefined, index: number): Promise<bigint | undefined> {
  const { pointerSize } = await architectureOf(frame);
  return address === undefined ? undefined : readWord(frame, address + BigInt(index * pointerSize));
}

/** Empty where there is none. */
export async function symbolNameAt(frame: Frame, address: bigint | undefined): Promise<string> {
  if (address === undefined) return '';
  const text = await frame.console(`info symbol ${formatAddress(address)}`, { language: 'c++' });
  return /^(.*?)(?:@\S+)? in section /.exec(text)?.[1] ?? '';
}
