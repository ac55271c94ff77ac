import type { ByteRange, Watched } from '../debugger/breakpoints/breakpoint.ts';
import { LONGEST_WATCH } from '../debugger/breakpoints/watchpoints.ts';
import type { Frame } from '../debugger/frame.ts';
import { listFrames } from '../debugger/stack.ts';
import { formatAddress } from '../format/numbers.ts';
import { parseReference } from '../memory/references.ts';
import { unlessRefused } from '../mi/errors.ts';
import { evaluate } from './evaluate.ts';
import { numberOf, type Value } from './value.ts';

/** A variable, or a part of one that is reached by members and constant indexes. */
const PLAIN_PATH = /^([A-Za-z_][\w:]*)([.%]\w+|\[\d+\]|\([\d, -]+\))*$/;

/** What a data breakpoint on an expression watches. It follows the expression, as GDB's `watch` does. */
export async function watchedExpression(frame: Frame, text: string): Promise<Watched> {
  return inScope((await evaluate(frame, text, 'refused')).value);
}

/** What one on a row watches. If a pointer leads to the row, that is its memory, which outlives the pointer. */
export async function watchedRow(frame: Frame, expression: string): Promise<Watched> {
  const { value } = await evaluate(frame, expression, 'refused');
  const root = PLAIN_PATH.exec(value.expression)?.[1];
  const isInPlace = root !== undefined && (root === value.expression || (await liesIn(value, root)));
  return { ...(await inScope(value)), byLocation: !isInPlace && value.address !== undefined };
}

/** `start` is an address, or an expression that gives one. */
export async function watchedBytes(frame: Frame, start: string, count: number): Promise<ByteRange> {
  const literal = parseReference(start);
  if (typeof literal === 'bigint') return byteRange(literal, count);
  const { value } = await evaluate(frame, start, 'refused');
  const isNumber = value.type.kind === 'pointer' || value.type.kind === 'integer';
  const address = isNumber ? await value.bits() : value.address;
  if (address === undefined) throw new Error(`${start} is not an address, and is not in memory.`);
  return byteRange(address, count);
}

export function byteRange(address: bigint, count: number): ByteRange {
  if (count < 1 || count > LONGEST_WATCH)
    throw new Error(`From 1 to ${LONGEST_WATCH} bytes can be watched, not ${count}.`);
  return { address, count };
}

async function liesIn({ frame, address }: Value, variable: string): Promise<boolean> {
  const [start, size] = await Promise.all(
    [`&${variable}`, `sizeof(${variable})`].map((each) => unlessRefused(numberOf(frame, each))),
  );
  return address !== undefined && start !== undefined && start <= address && address < start + (size ?? 0n);
}

async function inScope(value: Value): Promise<Watched> {
  const { frame, expression, address } = value;
  const { gdb, thread, level } = frame;
  const root = PLAIN_PATH.exec(expression)?.[1];
  const storage = root && (await unlessRefused(frame.console(`info address ${root}`)));
  const isStatic = Boolean(storage?.includes('static storage'));
  if (thread === undefined) return { expression, isStatic };
  const [info] = await listFrames(gdb, thread, level, 1);
  const scope = {
    thread,
    function: info?.function,
    address: isStatic || !address ? undefined : formatAddress(address),
  };
  return { expression, isStatic, scope };
}
