import type { Frame } from '../debugger/frame.ts';
import type { Report } from '../memory/references.ts';
import { cancellable, DeadlineError } from '../mi/cancellation.ts';
import { PROGRESS_EVENT, type Progress } from '../protocol/jobs.ts';
import { REQUEST_DEADLINE_MS } from './deadlines.ts';
import type { Session } from './session.ts';

const PROGRESS_EVERY_MS = 100;

/** An adapter's process serves one session, so these are all that session's. */
const running = new Map<AbortController, string | undefined>();

/** Runs long work on the stopped program. It ends when it is cancelled, when it stalls, or when the program resumes. */
export async function runJob<T>(
  session: Session,
  job: string | undefined,
  work: (frame: Frame, report: Report) => Promise<T>,
): Promise<T> {
  const frame = session.frame();
  const { run } = session.debugger;
  const controller = new AbortController();
  const stall = setTimeout(() => controller.abort(new DeadlineError(REQUEST_DEADLINE_MS)), REQUEST_DEADLINE_MS);
  const resumed = (): void => controller.abort(new Error('The program resumed before this was done.'));
  let reportedAt = -Infinity;
  const report: Report = (done, total) => {
    stall.refresh();
    if (job === undefined || performance.now() - reportedAt < PROGRESS_EVERY_MS) return;
    reportedAt = performance.now();
    session.client.notify(PROGRESS_EVENT, { job, done, total } satisfies Progress);
  };

  running.set(controller, job);
  run.on('resumed', resumed);
  try {
    return await cancellable(controller, () => work(frame, report));
  } finally {
    run.off('resumed', resumed);
    running.delete(controller);
    clearTimeout(stall);
  }
}

/** A job that has just ended is no error. */
export function cancelJob(job: string): void {
  for (const [controller, name] of running) if (name === job) controller.abort(new Error('cancelled'));
}
