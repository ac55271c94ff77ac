// Runs a tool's long requests as cancellable jobs, and shows their progress.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../format/errors.ts';
import type { Progress } from '../../protocol/jobs.ts';
import type { Hit } from '../../protocol/tools.ts';
import { askAdapter, onHostEvent } from '../host.ts';
import { ErrorMessage } from '../widgets.tsx';

interface JobState<Result> {
  /** The name of the job that is under way. */
  job?: string;
  progress?: Progress;
  result?: Result;
  error?: string;
  wasCancelled?: boolean;
  /** What a search has found so far. They stay if it is cancelled. */
  hits?: Hit[];
}

/** Runs one job at a time. It outlives its panel, so the job and its result survive a switch of tabs. */
export class JobSlot<Result> {
  state: JobState<Result> = {};
  private inputs: string | undefined;
  onChange: ((state: JobState<Result>) => void) | undefined;

  /** Cancels any running job and starts this one. The last result stays until there is a new one. */
  start(work: (job: string) => Promise<Result>): void {
    this.cancel();
    // Several views share one adapter.
    const job = crypto.randomUUID();
    const stopListening = onHostEvent('progress', (progress) => {
      const hits = progress.hits ? [...(this.state.hits ?? []), ...progress.hits] : this.state.hits;
      if (progress.job === job && this.state.job === job) this.set({ ...this.state, progress, hits });
    });
    this.set({ job, result: this.state.result });
    void work(job)
      .then((result) => ({ result }), failure)
      .then((end) => {
        stopListening();
        if (this.state.job === job) this.set({ ...end, hits: this.state.hits });
      });
  }

  /** Like `start`, unless a job with the same inputs is running or has a result. */
  startOnce(inputs: unknown, work: (job: string) => Promise<Result>): void {
    const key = JSON.stringify(inputs);
    if (key !== this.inputs || (this.state.job ?? this.state.result) === undefined) this.start(work);
    this.inputs = key;
  }

  cancel(): void {
    const { job } = this.state;
    // If the adapter has exited, the job's own request reports that.
    if (job !== undefined) askAdapter('giantword/cancelJob', { job }).catch(() => undefined);
  }

  private set(state: JobState<Result>): void {
    this.state = state;
    this.onChange?.(state);
  }
}

function failure(error: unknown): JobState<never> {
  const message = messageOf(error);
  return message === 'cancelled' ? { wasCancelled: true } : { error: message };
}

export function useJob<Result>(slot: JobSlot<Result>): JobState<Result> {
  const [state, setState] = useState(slot.state);
  useEffect(() => {
    slot.onChange = setState;
    setState(slot.state);
    return () => (slot.onChange = undefined);
  }, [slot]);
  return state;
}

interface JobStatusProps {
  state: JobState<unknown>;
  cancel: () => void;
  /** What to say once it is done. */
  children: ComponentChildren;
}

export function JobStatus({ state: { job, progress, error, wasCancelled }, cancel, children }: JobStatusProps): VNode {
  if (error !== undefined) return <ErrorMessage message={error} />;
  return (
    <div class="job">
      <span role="status" class="muted">
        {wasCancelled ? 'Cancelled.' : job === undefined ? children : 'Working…'}
      </span>
      {progress && <progress aria-label="Progress" value={progress.done} max={progress.total} />}
      {progress && (
        <button type="button" class="quiet" onClick={cancel}>
          Cancel
        </button>
      )}
    </div>
  );
}
