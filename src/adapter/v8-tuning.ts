// Settings of the JavaScript engine, for a process that runs much code a few times at each stop.
import { setFlagsFromString } from 'node:v8';

/** Later versions have a quick compiler for code that is only warm, and other flags. */
const OPTIMISES_LATE = parseInt(process.versions.v8) < 12;
/** A user who has stepped this often is likely to go on. */
const MANY_STEPS = 8;

let steps = 0;

export function tuneV8(): void {
  // Nearly all that we allocate is garbage by the next stop, and by default V8 would reserve 32 MB for it.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=20');
  // By default, the code of a step would be optimised only after thousands of steps.
  if (OPTIMISES_LATE) setFlagsFromString('--interrupt-budget=8000');
}

/** To optimise sooner still pays only in a long run of steps. From the start, it would slow a launch by a quarter. */
export function noteStep(): void {
  if (++steps !== MANY_STEPS || !OPTIMISES_LATE) return;
  setFlagsFromString('--interrupt-budget=2000');
  setFlagsFromString('--no-lazy-feedback-allocation');
}
