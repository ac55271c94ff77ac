// Whether a local can be taken to own its place on the stack. An optimiser gives one place to several values whose lives
// do not overlap, temporaries among them, and the debug information lists only the named ones. It runs under `whenReady`.
import { hasOptimisedLlvmCode } from '../debugger/dwarf.ts';
import { withElfFile } from '../debugger/elf.ts';
import type { Frame } from '../debugger/frame.ts';
import { mapTogether } from '../debugger/pending.ts';
import { architecture } from '../memory/architecture.ts';
import type { Span } from '../memory/span.ts';
import { stackPointer } from '../memory/stacks.ts';
import { ifAvailable } from '../mi/errors.ts';
import { sourceOf } from '../types/source.ts';
import { variablesInMemory } from './variables.ts';

/** The most that alignment leaves between two variables. */
const WIDEST_PADDING = 31n;
/** Above a frame's last variable there are also a canary, saved registers and a return address. */
const SAVED_WORDS = 8;

export function mayShareSlots(frame: Frame): boolean {
  const { functionName = '', variables, language } = sourceOf(frame).locals(frame);
  // rustc does not say whether it optimised, but otherwise it gives every variable a place in memory.
  if (language.name === 'rust') {
    const places = mapTogether(variables, (local) => ifAvailable(() => local.locate()));
    return places.some((each) => each && each.type.size > 0 && each.location.kind !== 'memory');
  }
  const key = `is optimised ${functionName} ${variables.map(({ name }) => name).join()}`;
  return frame.cache.keepAcrossStops(key, () => isOptimised(frame));
}

/** GCC records its options, and the last `-O` counts. What cannot be told is taken to be optimised. */
function isOptimised(frame: Frame): boolean {
  const { producer = '', file } = ifAvailable(() => sourceOf(frame).build(frame)) ?? {};
  if (producer.startsWith('GNU '))
    return !producer.includes(' -') || /.* -O(\w*)/.exec(`-g -O0 ${producer}`)?.[1] !== '0';
  if (!file || !/clang|flang/.test(producer)) return true;
  return frame.cache.needAcrossStops(`has optimised code ${file}`, () =>
    withElfFile(file, hasOptimisedLlvmCode).catch(() => true),
  );
}

/**
 * The end of a variable's whole slot, where there is a sign that something else has it now: the variable's declaration
 * is not behind us, or the slot is larger than the variable needs. `frames` are the frames around it.
 */
export function doubtfulSlotEnd(frame: Frame, frames: Frame[], name: string, { end }: Span): bigint | undefined {
  const outermost = frames.filter((each) => stackPointer(each) === stackPointer(frame)).at(-1) ?? frame;
  const frameEnd = stackPointer(outermost.at(outermost.level + 1)) ?? end;
  const starts = mapTogether(frames, variablesInMemory).flatMap((variables) => variables.map(({ address }) => address));
  const next = starts.reduce((nearest, start) => (start >= end && start < nearest ? start : nearest), frameEnd);
  const allowance = WIDEST_PADDING + BigInt(next === frameEnd ? SAVED_WORDS * architecture(frame).pointerSize : 0);
  const isUndeclared = ifAvailable(() => sourceOf(frame).build(frame))?.undeclared.includes(name);
  return next >= end && (isUndeclared || next - end > allowance) ? next : undefined;
}
