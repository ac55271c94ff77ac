import type { Frame } from '../../debugger/frame.ts';
import { countOf } from '../../format/numbers.ts';
import { referenceTo } from '../../memory/references.ts';
import { unlessRefused } from '../../mi/errors.ts';
import type { Reading } from '../../protocol/extent.ts';
import { detachedBytes } from '../detached.ts';
import { operand } from '../languages/language.ts';
import { isRegister } from '../registers.ts';
import { isIntegral } from '../scalars.ts';
import { textAt } from '../text.ts';
import type { Type } from '../type.ts';
import { numberOf, type Value } from '../value.ts';
import { findingsAt, objectsAt } from './evidence.ts';
import type { Finding } from './finder.ts';

/** The value's own bytes. */
export async function ownReading(value: Value, label: string): Promise<Reading> {
  const { frame, expression, type, address } = value;
  const place = address === undefined || (await isBitField(value)) ? await detachedBytes(value) : address;
  const common = { memoryReference: referenceTo(place), length: type.size, exact: true, label };
  return (await isRegister(frame, expression))
    ? { ...common, source: 'register', evidence: "These are the register's own bytes." }
    : { ...common, source: 'type', evidence: `It is the size of its type, ${type.name}.` };
}

/** GDB gives a bit field the address of the word around it, where its neighbours are too. */
async function isBitField(value: Value): Promise<boolean> {
  const { frame, language, expression, type } = value;
  if (language.name !== 'c' || !isIntegral(type) || !/(\.|->)\w+$/.test(expression)) return false;
  return (await value.bits()) !== (await unlessRefused(numberOf(frame, `*&${operand(expression)}`)));
}

/** What a pointer to `address` can mean: each kind of evidence, one element, and the whole object from its start. */
export async function readingsAt(frame: Frame, address: bigint, pointee: Type | undefined): Promise<Reading[]> {
  const findings = await findingsAt(frame, address, pointee);
  const readings = findings.map((finding) => toReading(finding, address));
  if (pointee?.size && pointee.kind !== 'function') {
    const evidence = `It is the size of what the pointer points at, ${pointee.name}.`;
    const one = { start: address, end: address + BigInt(pointee.size), label: `one ${pointee.name}`, evidence };
    readings.push(toReading({ ...one, source: 'type', exact: true }, address));
  }
  return [...readings, ...wholeObject(findings, address)];
}

/** Other readings of a value in memory: the text in a character array, and the object that the value is part of. */
export async function readingsAround(value: Value, address: bigint): Promise<Reading[]> {
  const { frame, language, type } = value;
  const [objects, text] = await Promise.all([
    objectsAt(frame, address, type),
    type.kind === 'array' && language.name === 'c'
      ? value.element(0).then((first) => textAt(first, type.count))
      : undefined,
  ]);
  const larger = objects.slice(0, 1).filter(({ start, end }) => end - start > type.size);
  const readings = larger.map((object) => toReading({ ...object, label: `all of ${object.label}` }, object.start));
  if (!text?.length || text.length === type.count) return readings;
  const evidence = 'It is the text in the array, up to the zero that ends it.';
  const end = address + BigInt(text.length * text.unit);
  return [
    toReading({ source: 'string', start: address, end, exact: true, label: 'text', evidence }, address),
    ...readings,
  ];
}

function wholeObject([object]: Finding[], address: bigint): Reading[] {
  if (!object || object.start >= address) return [];
  const evidence = `${object.evidence} This is all of it, from ${countOf(address - object.start, 'byte')} earlier.`;
  return [toReading({ ...object, label: `all of ${object.label}`, evidence }, object.start)];
}

function toReading({ end, source, exact, label, evidence, freed }: Finding, from: bigint): Reading {
  return { memoryReference: referenceTo(from), length: Number(end - from), source, exact, label, evidence, freed };
}
