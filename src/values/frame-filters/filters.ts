// The adapter's end of filters.py.
import { resolve } from 'node:path';
import { Frame } from '../../debugger/frame.ts';
import { listFrames, type FrameInfo } from '../../debugger/stack.ts';
import { hasPython, pythonModule, type Item } from '../printers/python.ts';
import { PREVIEW_LENGTH } from '../text.ts';
import source from './filters.py';

/** Null wherever the decorators leave a frame as it is. */
interface Decoration {
  level: number;
  isElided: boolean;
  name: string | null;
  address: string | null;
  path: string | null;
  line: number | null;
}

interface Filters {
  list_frames(start: number, count: number | null): Decoration[] | null;
  list_variables(position: number, level: number, textLimit: number): (Item & { name: string })[] | null;
  has_stack_changed(): boolean;
}

const call = pythonModule<Filters>('giantword_filters', source);

export interface ShownFrame extends FrameInfo {
  /** Its place in the filtered stack, where there are filters. Several may stand for one level. */
  position?: number;
  /** A filter has folded it into the frame before. */
  isElided?: boolean;
}

/** A frame as a filter shows it. Expressions are evaluated in the real frame under it. */
export class FilteredFrame extends Frame {
  constructor(
    owner: ConstructorParameters<typeof Frame>[0],
    thread: number,
    level: number,
    readonly position: number,
  ) {
    super(owner, thread, level);
  }
}

/** A page of the stack, after the user's frame filters. A relative path that a decorator gives is taken from `cwd`. */
export async function listShownFrames(
  innermost: Frame,
  thread: number,
  [start, count]: [number, number],
  cwd = '',
): Promise<ShownFrame[]> {
  const { gdb } = innermost;
  // The plain frames go first, so that reading their symbols does not count against a filter's time.
  const [plain, decorations] = await Promise.all([
    listFrames(gdb, thread, start, count),
    hasPython(innermost).then((has) =>
      has ? call(innermost, 'list_frames', [start, count === Infinity ? null : count]) : null,
    ),
  ]);
  if (!decorations) return plain;

  const levels = decorations.map(({ level }) => level).sort((a, b) => a - b);
  const [first = 0, last = 0] = [levels[0], levels.at(-1)];
  const real = await listFrames(gdb, thread, first, last - first + 1);
  return decorations.flatMap((decoration, index) => {
    const info = real[decoration.level - first];
    return info ? [{ ...decorated(info, decoration, cwd), position: start + index }] : [];
  });
}

function decorated(info: FrameInfo, decoration: Decoration, cwd: string): ShownFrame {
  const path = decoration.path === null ? info.source?.path : resolve(cwd, decoration.path);
  const line = decoration.line ?? info.source?.line;
  return {
    ...info,
    isElided: decoration.isElided,
    function: decoration.name ?? info.function,
    pc: decoration.address === null ? info.pc : BigInt(decoration.address),
    source: path && line ? { ...info.source, path, line } : undefined,
  };
}

/** The arguments and locals that a decorator gives a frame in place of its own, if it does. */
export async function decoratedVariables(frame: Frame): Promise<(Item & { name: string })[] | null> {
  if (!(frame instanceof FilteredFrame)) return null;
  return call(frame, 'list_variables', [frame.position, frame.level, PREVIEW_LENGTH]);
}

/** Whether a filter or an unwinder has come, gone or been switched since the stack was last listed. */
export async function hasStackChanged(frame: Frame): Promise<boolean> {
  return (await hasPython(frame)) && call(frame, 'has_stack_changed', []);
}
