import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { architectureOf } from '../../memory/architecture.ts';
import { isReadable } from '../../memory/read.ts';
import { referenceTo } from '../../memory/references.ts';
import type { Extent, Reading } from '../../protocol/extent.ts';
import { detachedBytes } from '../detached.ts';
import { evaluate } from '../evaluate.ts';
import type { Type } from '../type.ts';
import type { Value } from '../value.ts';
import { findingsAt } from './evidence.ts';

/** Registers, numbers and the arithmetic between them, as in `$rsp + 8`. */
const BARE_ADDRESS = /^([-+*&|~()\s]|\$[a-z]\w*|\b\d\w*)+$/i;

/** Where a value starts and how long it is. Only reads: nothing in the program is called or changed. */
export async function findExtent(frame: Frame, expression: string): Promise<Extent> {
  const { value } = await evaluate(frame, expression, 'refused');
  const [[best, ...readings], { byteOrder }] = await Promise.all([readingsOf(value), architectureOf(frame)]);
  if (!best) throw new Error(`${value.expression} is void: it has no bytes.`);
  return { ...best, type: value.type.name, byteOrder, readings };
}

async function readingsOf(value: Value): Promise<Reading[]> {
  const { frame, expression, type } = value;
  if (type.kind === 'void') return [];
  if (type.kind === 'pointer') {
    const [address, target] = await Promise.all([value.bits(), value.target()]);
    if (address === 0n) throw new Error(`${expression} is a null pointer, so there is nothing to show.`);
    await assertReadable(frame, address, `${expression} points at`);
    return [...(await readingsAt(frame, address, target?.type)), await ownReading(value, 'the pointer itself')];
  }
  if (value.address !== undefined) await assertReadable(frame, value.address, `${expression} lies at`);
  const own = await ownReading(value, 'the value itself');
  if (type.kind !== 'integer' || value.address !== undefined || !BARE_ADDRESS.test(expression)) return [own];

  const address = await value.bits();
  if (await isReadable(frame, address)) return [...(await readingsAt(frame, address, undefined)), own];
  return [{ ...own, evidence: `${formatAddress(address)} is not a mapped address. ${own.evidence}` }];
}

async function assertReadable(frame: Frame, address: bigint, subject: string): Promise<void> {
  if (await isReadable(frame, address)) return;
  throw new Error(`${subject} ${formatAddress(address)}, which is not mapped: the memory there cannot be read.`);
}

async function ownReading(value: Value, label: string): Promise<Reading> {
  const { name, size } = value.type;
  const memoryReference = referenceTo(value.address ?? (await detachedBytes(value)));
  return {
    memoryReference,
    length: size,
    source: 'type',
    exact: true,
    label,
    evidence: `It is the size of its type, ${name}.`,
  };
}

async function readingsAt(frame: Frame, address: bigint, pointee: Type | undefined): Promise<Reading[]> {
  const findings = await findingsAt(frame, address, pointee);
  return findings.map(({ end, source, exact, label, evidence }) => ({
    memoryReference: referenceTo(address),
    length: Number(end - address),
    source,
    exact,
    label,
    evidence,
  }));
}
