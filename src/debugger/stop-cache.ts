import { currentSignal, untilAborted } from '../mi/cancellation.ts';

interface Entry {
  answer: Promise<unknown>;
  /** That of the caller who started the computation. */
  signal: AbortSignal | undefined;
}

/** Answers that hold for as long as the program stays stopped and nothing is written to it. */
export class StopCache {
  constructor(
    private readonly shared = { answers: new Map<string, Entry>(), serial: 0 },
    private readonly process = '',
  ) {}

  /** The same object until the cache forgets. */
  get epoch(): object {
    return this.shared.answers;
  }

  /** The same cache, whose keys are kept apart from those of other processes. */
  forProcess(process: string): StopCache {
    return new StopCache(this.shared, process);
  }

  /** Callers that overlap share one computation, but not their cancellation. A failure is not kept. */
  remember<T>(name: string, compute: () => Promise<T>): Promise<T> {
    const { answers } = this.shared;
    const key = `${this.process} ${name}`;
    const signal = currentSignal();
    const shared = answers.get(key);
    if (!shared) {
      const answer = compute();
      answers.set(key, { answer, signal });
      answer.catch(() => answers.delete(key));
      return answer;
    }
    return untilAborted(shared.answer as Promise<T>).catch((error: unknown) => {
      if (signal?.aborted || !shared.signal?.aborted) throw error;
      return this.remember(name, compute);
    });
  }

  /** A number that nothing else has been given at this stop. */
  nextSerial(): number {
    return ++this.shared.serial;
  }

  /** The program has not moved, but something in it or in GDB may have changed. */
  forget(): void {
    this.shared.answers = new Map();
  }

  endStop(): void {
    this.forget();
    this.shared.serial = 0;
  }
}
