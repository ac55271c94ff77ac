// The adapter's end of filters.py.
import { Frame } from '../../debugger/frame.ts';
import { listFrames, type FrameInfo } from '../../debugger/stack.ts';
import { unlessRefused } from '../../mi/errors.ts';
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

const call = pythonModule<Filters>('filters', source);

export interface ShownFrame extends FrameInfo {
  /** Its place in the filtered stack, where there are filters. Several may stand for one level. */
  position?: number;
  /** A filter has folded it into the frame before. */
  isElided?: boolean;
  /** A decorator gave its path, which may be relative to the program's working directory. */
  hasOwnPath?: boolean;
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

/** A page of 20, which is what editors ask for, and one frame more. */
export const TOP_FRAMES = 21;

export function topFrames(innermost: Frame): Promise<ShownFrame[]> {
  return innermost.remember('top frames', () => listShownFrames(innermost, 0, TOP_FRAMES));
}

/** A page of the stack, after the user's frame filters. */
export async function listShownFrames(innermost: Frame, start: number, count: number): Promise<ShownFrame[]> {
  const { gdb, thread = 0 } = innermost;
  // The plain frames go first, so that reading their symbols does not count against a filter's time.
  const [plain, decorations] = await Promise.all([
    listFrames(gdb, thread, start, count),
    unlessRefused(call(innermost, 'list_frames', [start, count === Infinity ? null : count])),
  ]);
  if (!decorations) return plain;

  const levels = decorations.map(({ level }) => level).sort((a, b) => a - b);
  const [first = 0, last = 0] = [levels[0], levels.at(-1)];
  const real = await listFrames(gdb, thread, first, last - first + 1);
  return decorations.flatMap((decoration, index) => {
    const info = real[decoration.level - first];
    return info ? [{ ...decorated(info, decoration), position: start + index }] : [];
  });
}

function decorated(info: FrameInfo, decoration: Decoration): ShownFrame {
  const path = decoration.path ?? info.source?.path;
  const line = decoration.line ?? info.source?.line;
  return {
    ...info,
    isElided: decoration.isElided,
    hasOwnPath: decoration.path !== null,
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
