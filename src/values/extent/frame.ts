import type { Frame } from '../../debugger/frame.ts';
import { framesAround, type Reach } from '../../memory/stacks.ts';
import { unlessRefused } from '../../mi/errors.ts';
import { listLocals } from '../locals.ts';
import { Value } from '../value.ts';
import type { Finder } from './finder.ts';
import { membersAt, owns } from './members.ts';

/** GDB unwinds a stack anew after every step, so a row of the Variables pane does not look far. */
const GLANCE: Reach = { frames: 512, milliseconds: 250 };
const THOROUGH: Reach = { frames: Infinity, milliseconds: 10_000 };

interface Variable {
  name: string;
  value: Value;
}

export const findFrameVariable: Finder = async (place) => {
  const { address, region, isGlance } = place;
  for (const frame of await framesAround(place.frame, address, region, isGlance ? GLANCE : THOROUGH)) {
    const variable = (await variablesOf(frame)).find(({ value }) => owns(value, address));
    if (variable?.value.address === undefined) continue;

    const { name, value } = variable;
    const [start, functionName] = [variable.value.address, await functionOf(frame)];
    const label = (path: string): string => (functionName ? `${path} in ${functionName}()` : path);
    const thread = frame.thread === place.frame.thread ? '' : ` of thread ${frame.thread ?? ''}`;
    const evidence = `It is inside ${label(name)}, a variable of frame ${frame.level}${thread} whose type is ${value.type.name}.`;
    return [
      { source: 'frame', start, end: start + BigInt(value.type.size), exact: true, label: label(name), evidence },
      ...(await membersAt(place, value, name, 'frame', label)),
    ];
  }
  return [];
};

export function variablesOf(frame: Frame): Promise<Variable[]> {
  return frame.remember('variables in memory', async () => {
    const locals = (await unlessRefused(listLocals(frame))) ?? [];
    const variables = await Promise.all(
      locals.map(async ({ name, depth, value: known }) => {
        // The function's name reaches past an inner variable to its own of the same name.
        const expression = depth === 0 ? name : `'${(await functionOf(frame)) ?? ''}'::${name}`;
        const value = known ?? (await unlessRefused(Value.of(frame, expression)));
        return value ? [{ name, value }] : [];
      }),
    );
    return variables.flat();
  });
}

export function functionOf(frame: Frame): Promise<string | undefined> {
  return frame.remember('function name', async () => {
    const listed = await unlessRefused(frame.send('-stack-list-frames', [frame.level, frame.level]));
    return listed?.stack[0]?.func;
  });
}
