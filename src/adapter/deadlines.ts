import { EXPORT_REQUEST, LOAD_REQUEST } from '../protocol/jobs.ts';
import { PLOT_REQUEST, SEARCH_REQUEST } from '../protocol/tools.ts';

export const REQUEST_DEADLINE_MS = 20_000;

/** Reading a big program's symbols takes as long as it takes; `disconnect` still ends it. */
export const LAUNCH_DEADLINE_MS = 600_000;

/** The longest that a timer can wait. A job has a deadline for each step of its progress instead. */
const JOB_DEADLINE_MS = 2 ** 31 - 1;

const JOBS = [SEARCH_REQUEST, PLOT_REQUEST, EXPORT_REQUEST, LOAD_REQUEST];

/** For any request but a launch. */
export function deadlineOf(command: string): number {
  return JOBS.includes(command) ? JOB_DEADLINE_MS : REQUEST_DEADLINE_MS;
}
