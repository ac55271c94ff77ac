// How long each request may take, and how one is cancelled.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { cancellable, untilAborted, CancelSignal } from '../mi/cancellation.ts';
import { HEAP_BLOCKS_REQUEST, HEAP_REQUEST, REFERRERS_REQUEST } from '../protocol/heap.ts';
import { EXPORT_REQUEST, LOAD_REQUEST } from '../protocol/jobs.ts';
import { PLOT_REQUEST, SEARCH_REQUEST } from '../protocol/tools.ts';
import type { Client } from './client.ts';

export const REQUEST_DEADLINE_MS = 20_000;

/** Reading a big program's symbols can take minutes. `disconnect` still ends it early. */
export const LAUNCH_DEADLINE_MS = 600_000;

/** The longest that a timer can wait. A job times out only when it stops making progress. */
const JOB_DEADLINE_MS = 2 ** 31 - 1;

const JOBS = [
  HEAP_REQUEST,
  HEAP_BLOCKS_REQUEST,
  REFERRERS_REQUEST,
  SEARCH_REQUEST,
  PLOT_REQUEST,
  EXPORT_REQUEST,
  LOAD_REQUEST,
];

/** For any request but a launch. */
export function deadlineOf(command: string): number {
  return JOBS.includes(command) ? JOB_DEADLINE_MS : REQUEST_DEADLINE_MS;
}

/** DAP requires this exact message in the reply to a cancelled request. */
const CANCELLED = 'cancelled';

const PROGRESS_AFTER_MS = 500;

/** The requests that have no reply yet, each of which can be cancelled. */
export class OpenRequests {
  private readonly signals = new Map<number, CancelSignal>();

  constructor(private readonly client: Client) {}

  /** Fails as soon as the request is cancelled, whatever `work` is waiting for. */
  async run<T>(seq: number, work: () => Promise<T>, deadlineMs?: number): Promise<T> {
    const signal = new CancelSignal();
    this.signals.set(seq, signal);
    try {
      return await cancellable(signal, () => untilAborted(work()), deadlineMs);
    } finally {
      this.signals.delete(seq);
    }
  }

  /** Shows slow work as progress, which is what gives the user a Cancel button. */
  async withProgress<T>(seq: number, title: string, work: Promise<T>): Promise<T> {
    if (!this.client.features.supportsProgressReporting) return work;
    const progressId = String(seq);
    const timer = setTimeout(() => {
      this.client.notify('progressStart', { progressId, title, requestId: seq, cancellable: true });
      const end = (): void => this.client.notify('progressEnd', { progressId });
      work.then(end, end);
    }, PROGRESS_AFTER_MS);
    return work.finally(() => clearTimeout(timer));
  }

  cancel({ requestId, progressId }: DebugProtocol.CancelArguments): void {
    for (const seq of [requestId, progressId]) this.signals.get(Number(seq))?.abort(new Error(CANCELLED));
  }
}
