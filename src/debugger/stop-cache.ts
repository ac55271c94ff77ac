import { currentSignal, untilAborted, type CancelSignal } from '../mi/cancellation.ts';
import { GdbError } from '../mi/errors.ts';
import { Pending } from './pending.ts';

/** An answer, or the computation of one with the signal of the caller who started it. */
type Entry = { value: unknown } | { answer: Promise<unknown>; signal: CancelSignal | undefined };

type Entries = Map<string, Entry>;

/** Past this many, the answers that outlast a stop are all dropped, so that a long session does not grow. */
const MOST_LASTING = 20_000;

/** Answers that hold for as long as the program stays stopped and nothing is written to it. */
export class StopCache {
  constructor(
    private readonly shared = {
      answers: new Map() as Entries,
      lasting: new Map() as Entries,
      refusals: new Map<string, GdbError>(),
      serial: 0,
    },
    private readonly process = '',
  ) {}

  /** The same object until the cache forgets. */
  get epoch(): object {
    return this.shared.answers;
  }

  /** The same object until it forgets the answers that outlast a stop too. */
  get lastingEpoch(): object {
    return this.shared.lasting;
  }

  /** The same cache, whose keys are kept apart from those of other processes. */
  forProcess(process: string): StopCache {
    return new StopCache(this.shared, process);
  }

  /** Callers that overlap share one computation, but not their cancellation. A failure is not kept. */
  remember<T>(name: string, compute: () => Promise<T>): Promise<T> {
    return lookUp(this.shared.answers, this.process + name, compute);
  }

  /** The same for an answer about the program's code, which running cannot change unless it loads other code. */
  rememberAcrossStops<T>(name: string, compute: () => Promise<T>): Promise<T> {
    return lookUp(this.shared.lasting, this.process + name, compute);
  }

  /** `remember` for code that runs under `whenReady`. GDB's refusal is an answer too, and lasts for this stop. */
  need<T>(name: string, compute: () => Promise<T>): T {
    return this.needIn(this.shared.answers, this.process + name, compute);
  }

  needAcrossStops<T>(name: string, compute: () => Promise<T>): T {
    return this.needIn(this.shared.lasting, this.process + name, compute);
  }

  /** For what is made with no wait, or changes in place. */
  keep<T>(name: string, create: () => T): T {
    return keepIn(this.shared.answers, this.process + name, create);
  }

  keepAcrossStops<T>(name: string, create: () => T): T {
    return keepIn(this.shared.lasting, this.process + name, create);
  }

  /** The answer, if it has come. */
  peek(name: string): unknown {
    const entry = this.shared.answers.get(this.process + name);
    return entry && 'value' in entry ? entry.value : undefined;
  }

  drop(name: string): void {
    this.shared.answers.delete(this.process + name);
  }

  /** A number that nothing else has been given at this stop. */
  nextSerial(): number {
    return ++this.shared.serial;
  }

  /** The program has not moved, but something in it may have changed. */
  forget(): void {
    this.shared.answers = new Map();
    this.shared.refusals = new Map();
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

  private needIn<T>(entries: Entries, key: string, compute: () => Promise<T>): T {
    const entry = entries.get(key);
    if (entry && 'value' in entry) return entry.value as T;
    const { refusals } = this.shared;
    const refusal = refusals.get(key);
    if (refusal) throw refusal;
    throw new Pending(
      lookUp(entries, key, compute).catch((error: unknown) => {
        if (!(error instanceof GdbError)) throw error;
        refusals.set(key, error);
      }),
    );
  }
}

function keepIn<T>(entries: Entries, key: string, create: () => T): T {
  const entry = entries.get(key);
  if (entry && 'value' in entry) return entry.value as T;
  const value = create();
  entries.set(key, { value });
  return value;
}

function lookUp<T>(entries: Entries, key: string, compute: () => Promise<T>): Promise<T> {
  const signal = currentSignal();
  const known = entries.get(key);
  if (!known) {
    const answer = compute();
    entries.set(key, { answer, signal });
    answer.then(
      (value) => entries.set(key, { value }),
      () => entries.delete(key),
    );
    return answer;
  }
  if ('value' in known) return Promise.resolve(known.value as T);
  const answer = known.answer as Promise<T>;
  if (known.signal === signal) return answer;
  return untilAborted(answer).catch((error: unknown) => {
    if (signal?.aborted || !known.signal?.aborted) throw error;
    return lookUp(entries, key, compute);
  });
}
