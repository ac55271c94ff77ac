import { setTimeout as delay } from 'node:timers/promises';

export const PATIENCE_MS = 30_000;
const POLL_MS = 50;

/** Repeats `check` until it stops throwing. If it never does, its last error is the failure. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await delay(POLL_MS);
    }
  }
}
