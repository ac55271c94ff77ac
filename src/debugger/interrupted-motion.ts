// Resumes a step that an unwanted stop interrupted, so that it ends where it would have.
// GDB forgets a step when it stops at a breakpoint, even one whose condition the adapter then finds false.
import { formatAddress } from '../format/numbers.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { Motion } from './control.ts';
import type { Filtered, RunState } from './run-state.ts';
import { listFrames, type FrameInfo } from './stack.ts';
import type { Stop } from './stop.ts';

interface StackPosition {
  depth: number;
  frame: FrameInfo | undefined;
}

interface ActiveMotion {
  /** Undefined for a console command that cannot be resumed, such as `until` or `next 5`. */
  motion: Motion | undefined;
  thread: number;
  reverse?: boolean;
  start?: StackPosition;
  /** The address at which the motion started. */
  from?: string;
  /** True while the thread runs back to the frame that the motion started in. */
  isReturning?: boolean;
}

export class InterruptedMotions {
  /** Whether any breakpoint can cause an unwanted stop. If none can, a step's start need not be fetched. */
  isNeeded = false;
  /** By thread in non-stop mode. In all-stop mode there is only one. */
  private readonly active = new Map<number, ActiveMotion>();

  constructor(
    private readonly gdb: Gdb,
    private readonly run: RunState,
  ) {
    run.on('stopped', ({ thread }) => this.active.delete(this.keyOf(thread)));
  }

  /** Records where a motion starts. Call before sending it. Returns a promise only if GDB has to be asked. */
  noteStart(motion: Motion | undefined, thread: number, reverse = false): Promise<void> | undefined {
    const from = this.run.stopOf(thread)?.record.frame?.addr;
    const active: ActiveMotion = { motion, thread, reverse, from };
    this.active.set(this.keyOf(thread), active);
    if (!this.isNeeded || !motion || motion === 'continue') return undefined;
    return this.positionOf(thread).then((start) => void (active.start = start));
  }

  /** Handles the stop at which a thread is back in the frame that its step started in. */
  filterStop(stop: Stop): Filtered {
    const active = this.active.get(this.keyOf(stop.thread));
    return active?.isReturning && stop.record.reason === 'location-reached' ? this.resumeMotion(stop) : stop;
  }

  /** Resumes the motion that `stop` interrupted. If the motion is already complete, returns the stop to report. */
  async resumeMotion(stop: Stop): Promise<Stop | undefined> {
    const active = this.active.get(this.keyOf(stop.thread)) ?? { motion: 'continue', thread: stop.thread };
    const { motion, thread, reverse, start } = active;
    if (motion === 'continue') return this.resume('-exec-continue', reverse ? ['--reverse'] : [], stop.thread, 0);
    // A pending signal stops a thread before it has moved.
    const isUnmoved = stop.record['signal-name'] && stop.thread === thread && stop.record.frame?.addr === active.from;
    if (motion && isUnmoved) return this.resume(`-exec-${motion}`, reverse ? ['--reverse'] : [], thread, 0);
    const ended: Stop = { ...stop, thread, reason: 'step', hits: undefined };
    if (!motion || !start || reverse) return ended;

    const { depth, frame } = await this.positionOf(thread);
    const deeper = depth - start.depth;
    active.isReturning = false;
    if (deeper < 0) return ended;
    if (motion === 'finish') return this.resume('-exec-finish', [], thread, deeper);
    if (deeper > 0) {
      if (motion.startsWith('step') && deeper === 1 && stop.thread === thread) return ended;
      const [own] = await listFrames(this.gdb, thread, deeper, 1);
      active.isReturning = true;
      return this.resume('-exec-until', [`*${formatAddress(own?.pc ?? 0n)}`], thread, deeper);
    }
    const [now, before] = [frame, start.frame];
    const hasMoved = motion.endsWith('instruction')
      ? now?.pc !== before?.pc
      : now?.source?.line !== before?.source?.line;
    return hasMoved ? ended : this.resume(`-exec-${motion}`, [], thread, 0);
  }

  private async resume(
    command: `-exec-${Motion | 'until'}`,
    args: string[],
    thread: number,
    frame: number,
  ): Promise<undefined> {
    await this.gdb.send(command, args, { thread, frame });
    return undefined;
  }

  private async positionOf(thread: number): Promise<StackPosition> {
    const [{ depth }, [frame]] = await Promise.all([
      this.gdb.send('-stack-info-depth', [], { thread }),
      listFrames(this.gdb, thread, 0, 1),
    ]);
    return { depth: Number(depth), frame };
  }

  private keyOf(thread: number): number {
    return this.run.isNonStop ? thread : 0;
  }
}
