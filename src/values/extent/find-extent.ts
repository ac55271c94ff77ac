import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { isReadable } from '../../memory/read.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { Extent, Reading } from '../../protocol/extent.ts';
import { BrokenContainer } from '../containers/container.ts';
import { contentsOf } from '../containers/contents.ts';
import { evaluate } from '../evaluate.ts';
import { isRegister } from '../registers.ts';
import type { Value } from '../value.ts';
import { containerReading } from './container.ts';
import { ownReading, readingsAround, readingsAt } from './readings.ts';

/** Registers, numbers and the arithmetic between them, as in `$rsp + 8`. */
const BARE_ADDRESS = /^([-+*&|~()\s]|\$[a-z]\w*\b|\b\d\w*\b)+$/i;

/** Where a value starts and how long it is. Only reads: nothing in the program is called or changed. */
export async function findExtent(frame: Frame, expression: string): Promise<Extent> {
  const { value } = await evaluate(frame, expression, 'refused');
  const [[best, ...others], { byteOrder }] = await Promise.all([readingsOf(value), architectureOf(frame)]);
  if (!best) throw new Error(`${value.expression} is void: it has no bytes.`);
  return { ...best, type: value.type.name, byteOrder, readings: distinct(others, best) };
}

/** Every way to read a value, best first. */
async function readingsOf(value: Value): Promise<Reading[]> {
  const { frame, expression, type, address } = value;
  if (type.kind === 'void') return [];
  if (address !== undefined && type.size > 0) await assertReadable(frame, address, `${expression} lies at`);
  try {
    const contents = await contentsOf(value);
    if (contents?.kind === 'pointer') return await pointerReadings(contents.pointer, value);
    const contained = await containerReading(value, contents);
    if (contained) return contents ? [contained, await ownReading(value, 'the container itself')] : [contained];
  } catch (error) {
    if (!(error instanceof BrokenContainer)) throw error;
    const own = await ownReading(value, 'the container itself');
    return [{ ...own, evidence: `It is ${error.message}. These are the bytes of the container itself.` }];
  }
  if (type.kind === 'pointer') return pointerReadings(value, value);
  if (address !== undefined && hasNoSize(value)) return readingsAt(frame, address, undefined);
  return plainReadings(value);
}

/** A function, a flexible array member, or a variable known only from the symbol table. */
function hasNoSize({ type }: Value): boolean {
  return type.kind === 'function' || type.name.includes('no debug info') || (type.kind === 'array' && !type.count);
}

async function pointerReadings(pointer: Value, holder: Value): Promise<Reading[]> {
  const { frame, expression } = holder;
  const address = await pointer.bits();
  const target = await pointer.target();
  // `$rbp` has a pointer's type whether or not the program uses it as one.
  if (!(await isReadable(frame, address)) && (await isRegister(frame, expression))) return plainReadings(holder);
  if (address === 0n) throw new Error(`${expression} is a null pointer, so there is nothing to show.`);
  await assertReadable(frame, address, `${expression} points at`);

  // To write `&vector` is to ask for the object, and not for its contents.
  const isFollowed = target?.type.kind === 'struct' && !expression.startsWith('&');
  const contents = isFollowed ? await unlessRefused(contentsOf(target)) : undefined;
  const contained = target && contents ? await containerReading(target, contents) : undefined;
  const pointedAt = await readingsAt(frame, address, target?.type);
  return [...(contained ? [contained] : []), ...pointedAt, await ownReading(holder, 'the pointer itself')];
}

async function plainReadings(value: Value): Promise<Reading[]> {
  const { frame, expression, type, address } = value;
  const own = await ownReading(value, 'the value itself');
  const bits = type.kind === 'integer' || type.kind === 'pointer' ? await value.bits() : undefined;
  const pointedAt = bits && (await isReadable(frame, bits)) ? await readingsAt(frame, bits, undefined) : [];
  if (address !== undefined) return [own, ...(await readingsAround(value, address)), ...pointedAt];
  if (bits === undefined || !BARE_ADDRESS.test(expression)) return [own, ...pointedAt];
  if (pointedAt.length > 0) return [...pointedAt, own];
  return [{ ...own, evidence: `${formatAddress(bits)} is not a mapped address. ${own.evidence}` }];
}

async function assertReadable(frame: Frame, address: bigint, subject: string): Promise<void> {
  if (await isReadable(frame, address)) return;
  throw new Error(`${subject} ${formatAddress(address)}, which is not mapped: the memory there cannot be read.`);
}

/** Drops a reading that only says again what a better one has. */
function distinct(readings: Reading[], best: Reading): Reading[] {
  const key = ({ memoryReference, length, source }: Reading): string => `${memoryReference} ${length} ${source}`;
  const seen = new Set([key(best)]);
  return readings.filter((reading) => !seen.has(key(reading)) && seen.add(key(reading)));
}
