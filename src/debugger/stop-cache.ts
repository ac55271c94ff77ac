import { currentSignal, untilAborted } from '../mi/cancellation.ts';

interface Entry {
  answer: Promise<unknown>;
  /** That of the caller who started the computation, until it is done. */
  pending: { signal: AbortSignal | undefined } | undefined;
}

/** Past this many, the answers that outlast a stop are all dropped, so that a long session does not grow. */
const MOST_LASTING = 20_000;

/** Answers that hold for as long as the program stays stopped and nothing is written to it. */
export class StopCache {
  constructor(
    private readonly shared = { answers: new Map<string, Entry>(), lasting: new Map<string, Entry>(), serial: 0 },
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
    return lookUp(this.shared.answers, `${this.process} ${name}`, compute);
  }

  /** The same for an answer about the program's code, which running cannot change unless it loads other code. */
  rememberAcrossStops<T>(name: string, compute: () => Promise<T>): Promise<T> {
    return lookUp(this.shared.lasting, `${this.process} ${name}`, compute);
  }

  /** A number that nothing else has been given at this stop. */
  nextSerial(): number {
    return ++this.shared.serial;
  }

  /** The program has not moved, but something in it may have changed. */
  forget(): void {
    this.shared.answers = new Map();
  }

  /** Code has come or gone, or the user may have changed how GDB sees it. */
  forgetAll(): void {
    this.forget();
    this.shared.lasting = new Map();
  }

  endStop(): void {
    if (this.shared.lasting.size > MOST_LASTING) this.forgetAll();
    else this.forget();
    this.shared.serial = 0;
  }
}

function lookUp<T>(entries: Map<string, Entry>, key: string, compute: () => Promise<T>): Promise<T> {
  const signal = currentSignal();
  const known = entries.get(key);
  if (!known) {
    const answer = compute();
    const entry: Entry = { answer, pending: { signal } };
    entries.set(key, entry);
    answer.then(
      () => (entry.pending = undefined),
      () => entries.delete(key),
    );
    return answer;
  }
  const { answer, pending } = known as Entry & { answer: Promise<T> };
  if (!pending || pending.signal === signal) return answer;
  return untilAborted(answer).catch((error: unknown) => {
    if (signal?.aborted || !pending.signal?.aborted) throw error;
    return lookUp(entries, key, compute);
  });
}
