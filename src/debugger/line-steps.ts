// Keeps steps in the user's code.
// A step that ends in a library is extended until it is back in the user's code, by a return or by a callback. GDB's
// own `skip` cannot do this: it matches name patterns, which fit no C library, and it runs through callbacks.
import type { Config } from '../config/launch.ts';
import { inBackground } from '../mi/cancellation.ts';
import { unlessRefused } from '../mi/errors.ts';
import type { MiFrame } from '../mi/schema/stack.ts';
import type { Motion } from './control.ts';
import type { FrameOwner } from './frame.ts';
import type { Filtered } from './run-state.ts';
import type { Stop } from './stop.ts';
import { isOnThisMachine, isOwnSource, LIBRARY_SOURCE } from './symbols/sources.ts';

export type LineStepOwner = FrameOwner & { config: Config };

/** How many frames to search for the user's code. */
const MAX_DEPTH = 100;
/** Without Python, a callback is found by stepping through at most this many lines of a library's templates. */
const MAX_LIBRARY_LINES = 200;
const STEP_ENDS = ['end-stepping-range', 'function-finished'];

type LineMotion = 'next' | 'step' | 'finish';

export function isByLine(motion: Motion): motion is LineMotion {
  return motion === 'next' || motion === 'step' || motion === 'finish';
}

interface LineStep {
  motion: LineMotion;
  origin: MiFrame;
  /** True while the thread runs back to the user's frame further up the stack. */
  isReturning: boolean;
  /** The addresses of possible callbacks, where the agent has set internal breakpoints. */
  traps: bigint[];
  libraryLines: number;
}

export class LineSteps {
  /** By thread. */
  private readonly steps = new Map<number, LineStep>();
  private isStepModeOn = false;

  constructor(private readonly owner: LineStepOwner) {}

  /** Call before sending the motion. */
  begin(motion: LineMotion, thread: number, origin: MiFrame): void {
    if (!this.canStopIn(origin.fullname)) return;
    this.steps.set(thread, { motion, origin, isReturning: false, traps: [], libraryLines: 0 });
    // GDB would step over a function with no line information, such as `qsort`, but that can call back too.
    if (motion === 'step' && this.owner.config.skipLibraries) this.setStepMode(true);
  }

  /** Call at each reported stop. */
  end(stopped: number): void {
    for (const [thread, step] of this.steps) {
      if (this.owner.run.isNonStop && thread !== stopped) continue;
      if (step.traps.length > 0) inBackground(() => this.removeTraps(thread, step));
      this.steps.delete(thread);
    }
    if (this.steps.size === 0) this.setStepMode(false);
  }

  /** Reports a step that has ended in the user's code, and resumes one that has not. */
  filterStop(stop: Stop): Filtered {
    const { thread, record } = stop;
    const [step, here] = [this.steps.get(thread), record.frame];
    if (!step || !here || stop.hits || stop.reason === 'exception') return stop;
    const isTrapped = stop.reason !== 'pause' && step.traps.includes(BigInt(here.addr));
    const hasReturned = step.isReturning && record.reason === 'location-reached';
    if (!isTrapped && !hasReturned && !STEP_ENDS.includes(String(record.reason))) return stop;
    step.isReturning = false;

    const isOnFirstLine = here.fullname === step.origin.fullname && here.line === step.origin.line;
    const hasWalkedBack = step.libraryLines > 0 && here.func === step.origin.func;
    const isOwn = this.canStopIn(here.fullname);
    const isDone = isOwn && (!(hasReturned || hasWalkedBack) || !isOnFirstLine || step.motion === 'finish');
    const conclude = (): Filtered => {
      if (isDone) return { ...stop, reason: 'step' };
      // At the start of an inlined callback, GDB still shows the function around it.
      const resumed = isOwn || isTrapped ? this.stepOn(thread, step) : this.leaveLibrary(thread, step, here);
      return resumed.then(() => undefined);
    };
    return step.traps.length > 0 ? this.removeTraps(thread, step).then(conclude) : conclude();
  }

  /** Whether a step may end in this file. */
  private canStopIn(path = ''): boolean {
    return this.owner.config.skipLibraries ? isOwnSource(path) : isOnThisMachine(path);
  }

  private async stepOn(thread: number, { motion }: LineStep): Promise<void> {
    await this.owner.gdb.send(motion === 'step' ? '-exec-step' : '-exec-next', [], { thread, frame: 0 });
  }

  private async leaveLibrary(thread: number, step: LineStep, here: MiFrame): Promise<void> {
    const { gdb, agent } = this.owner;
    const { stack } = await gdb.send('-stack-list-frames', [0, MAX_DEPTH], { thread });
    const seeksCallback = step.motion === 'step' && stack.some(({ fullname }) => this.canStopIn(fullname));
    const walksTemplates = seeksCallback && !agent && step.libraryLines++ < MAX_LIBRARY_LINES;
    const level = stack.findIndex(
      ({ fullname }) => this.canStopIn(fullname) || (walksTemplates && fullname?.startsWith('/')),
    );
    const caller = stack[level];
    // Inlined code has no call to return from.
    if (caller?.addr === here.addr) return this.stepOn(thread, step);

    if (seeksCallback) await this.setTraps(thread, step);
    step.isReturning = true;
    // `finish` would put the library's result into the user's value history.
    if (caller)
      await gdb.execute(`-exec-until --thread ${thread} --frame ${level} --language c *${caller.addr} &`, { thread });
    else await gdb.send('-exec-continue', [], { thread });
  }

  private async setTraps(thread: number, step: LineStep): Promise<void> {
    const { agent, isBareMetal } = this.owner;
    // A microcontroller has few hardware breakpoints, and following a pointer there may read a device.
    if (!agent || isBareMetal) return;
    const context = { thread, frame: 0 };
    const found = await unlessRefused(agent.call(['find_callbacks', step.origin.addr, LIBRARY_SOURCE.source], context));
    const addresses = (found ?? []).flatMap(([address, path]) =>
      this.canStopIn(this.owner.gdb.sourceMap.toEditor(path)) ? address : [],
    );
    if (addresses.length === 0) return;
    step.traps = addresses.map(BigInt);
    await unlessRefused(agent.call(['set_traps', thread, addresses], context));
  }

  private async removeTraps(thread: number, step: LineStep): Promise<void> {
    step.traps = [];
    await this.owner.agent?.call(['set_traps', thread, []], {});
  }

  private setStepMode(isOn: boolean): void {
    if (isOn === this.isStepModeOn) return;
    this.isStepModeOn = isOn;
    inBackground(() => this.owner.gdb.send('-gdb-set', ['step-mode', isOn ? 'on' : 'off'], { isSilent: true }));
  }
}
