import type { DebugProtocol } from '@vscode/debugprotocol';
import { cancellable, untilAborted } from '../mi/cancellation.ts';
import type { Client } from './client.ts';

/** DAP fixes this word as the reply to a cancelled request. */
const CANCELLED = 'cancelled';

const PROGRESS_AFTER_MS = 500;

/** The requests that have no reply yet, each of which can be cancelled. */
export class OpenRequests {
  private readonly controllers = new Map<number, AbortController>();

  constructor(private readonly client: Client) {}

  /** Fails as soon as the request is cancelled, whatever `work` is waiting for. */
  async run<T>(seq: number, work: () => Promise<T>, deadlineMs?: number): Promise<T> {
    const controller = new AbortController();
    this.controllers.set(seq, controller);
    try {
      return await cancellable(controller, () => untilAborted(work()), deadlineMs);
    } finally {
      this.controllers.delete(seq);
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
    for (const seq of [requestId, progressId]) this.controllers.get(Number(seq))?.abort(new Error(CANCELLED));
  }
}
