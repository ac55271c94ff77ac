/** Answers that hold for as long as the program stays stopped and nothing is written to it. */
export class StopCache {
  private answers = new Map<string, Promise<unknown>>();
  private serial = 0;

  /** Callers that overlap share one computation. A failure is not kept. */
  remember<T>(key: string, compute: () => Promise<T>): Promise<T> {
    const { answers } = this;
    let answer = answers.get(key) as Promise<T> | undefined;
    if (!answer) {
      answer = compute();
      answers.set(key, answer);
      answer.catch(() => answers.delete(key));
    }
    return answer;
  }

  /** A number that nothing else has been given at this stop. */
  nextSerial(): number {
    return ++this.serial;
  }

  /** The program has not moved, but something in it or in GDB may have changed. */
  forget(): void {
    this.answers = new Map();
  }

  endStop(): void {
    this.forget();
    this.serial = 0;
  }
}
