import type { Frame } from '../../debugger/frame.ts';
import { formatAddress } from '../../format/numbers.ts';
import { architectureOf } from '../../memory/architecture.ts';
import type { Region } from '../../memory/regions.ts';
import { overlap, type Span } from '../../memory/span.ts';
import { framesOver, RED_ZONE, stackPointer, type Reach } from '../../memory/stacks.ts';
import { withSettings } from '../../mi/command.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { functionOf, variablesOf } from '../extent/frame.ts';
import { spanAt, type Mark } from './mark.ts';
import { variableMarks } from './parts.ts';

const REACH: Reach = { frames: Infinity, milliseconds: 3000 };

/** Frames, their return addresses and their variables, of whichever thread has its stack there. */
export async function stackMarks(frame: Frame, range: Span, region: Region | undefined): Promise<Mark[]> {
  const marksOf = async (each: Frame): Promise<Mark[]> => {
    const [outline, variables] = await Promise.all([
      each.remember('outline', () => outlineOf(each)),
      variablesOf(each),
    ]);
    const named = await Promise.all(variables.map(({ name, value }) => variableMarks(name, value, range)));
    return [...outline.filter((mark) => overlap(mark, range)), ...named.flat()];
  };
  return (await Promise.all((await framesOver(frame, range, region, REACH)).map(marksOf))).flat();
}

/** A frame's span and its return address. A function that was inlined has neither. */
async function outlineOf(frame: Frame): Promise<Mark[]> {
  const [info = '', start, name] = await Promise.all([
    unlessRefused(frame.console(withSettings(['print frame-arguments none'], 'info frame'))),
    lowestAddress(frame),
    functionOf(frame),
  ]);
  const end = /frame at (0x[\da-f]+):/.exec(info)?.[1];
  if (end === undefined || start === undefined || /^ (inlined into|tail call) frame/m.test(info)) return [];
  const span: Mark = { kind: 'frame', name: `#${frame.level} ${name ?? '??'}()`, start, end: BigInt(end) };
  return [span, ...(await returnSlot(frame, info))];
}

/** A leaf function may keep its locals below the stack pointer. */
async function lowestAddress(frame: Frame): Promise<bigint | undefined> {
  const [pointer, top] = await Promise.all([stackPointer(frame), stackPointer(frame.at(0))]);
  if (pointer === undefined || pointer !== top) return pointer;
  return (await variablesOf(frame))
    .flatMap(({ value }) => (value.type.isReference ? [] : (value.address ?? [])))
    .reduce((lowest, address) => (address < lowest && address >= pointer - RED_ZONE ? address : lowest), pointer);
}

async function returnSlot(frame: Frame, info: string): Promise<Mark[]> {
  const [, counter, target] = /saved (\w+) = (0x[\da-f]+)/.exec(info) ?? [];
  // Where calls use a link register, it is that which is saved.
  const slot =
    counter && new RegExp(`Saved registers:.*\\b(?:${counter}|lr|ra|x30) at (0x[\\da-f]+)`, 's').exec(info)?.[1];
  if (!slot || !target) return [];
  const [place, { pointerSize }] = await Promise.all([codeAt(frame, BigInt(target)), architectureOf(frame)]);
  return [{ kind: 'return', name: `return to ${place}`, ...spanAt(BigInt(slot), pointerSize) }];
}

/** As in `main+42`. */
function codeAt(frame: Frame, address: bigint): Promise<string> {
  return frame.cache.remember(`code at ${address}`, async () => {
    const text = await unlessRefused(frame.console(`output/a ${formatAddress(address)}`, { language: 'c' }));
    return /<(.*)>/.exec(text ?? '')?.[1] ?? formatAddress(address);
  });
}
