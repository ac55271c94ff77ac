export const REQUEST_DEADLINE_MS = 20_000;

/** Reading a big program's symbols takes as long as it takes; `disconnect` still ends it. */
export const LAUNCH_DEADLINE_MS = 600_000;
