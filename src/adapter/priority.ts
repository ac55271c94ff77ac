// Lets the editor fill its panes at a stop before the inspector's requests take up the adapter and GDB.
import { setTimeout as delay } from 'node:timers/promises';
import { EXTENT_REQUEST } from '../protocol/extent.ts';
import { LABELS_REQUEST, POINTERS_REQUEST } from '../protocol/memory.ts';

/** The inspector sends these at every stop. */
export const LOW_PRIORITY = new Set([EXTENT_REQUEST, LABELS_REQUEST, POINTERS_REQUEST]);

/** The event and the replies that an editor answers with its next request for a pane. */
const LEADS_TO_MORE = new Set(['stopped', 'threads', 'stackTrace', 'scopes']);
/** How long that request is waited for. The inspector is late by as much, so it is kept short. */
const NEXT_REQUEST_MS = 2;
const MOST_WAITS = 10;

export class Panes {
  private busyUntil = 0;

  noteSent({ event, command }: { event?: string; command?: string }): void {
    if (LEADS_TO_MORE.has(event ?? command ?? '')) this.busyUntil = performance.now() + NEXT_REQUEST_MS;
  }

  /** Resolves once the editor has paused, which is at once if it has asked for nothing lately. */
  async untilFilled(): Promise<void> {
    for (let waits = 0; waits < MOST_WAITS && performance.now() < this.busyUntil; waits++) await delay(NEXT_REQUEST_MS);
  }
}
