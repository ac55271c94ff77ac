// Picks Python exceptions out of GDB's log.

const ONE_LINE = /^Python Exception /;
const TRACEBACK = /^\n?(Traceback \(most recent call last\)|During handling of the above|The above exception was)/;
const NUMBERS = /0x[\da-f]+|\d+/g;

/**
 * GDB prints an exception each time that it runs a faulty script, which for an unwinder is at every frame of every
 * step.
 */
export class ScriptFaults {
  private readonly reported = new Set<string>();
  private traceback = '';
  private hasJustEnded = false;

  constructor(private readonly found: (fault: string) => void) {}

  /** Whether this piece of the log is part of an exception. */
  take(text: string): boolean {
    const isTrailer = this.hasJustEnded && text === '\n';
    this.hasJustEnded = isTrailer;
    if (isTrailer) return true;
    if (TRACEBACK.test(text) || (this.traceback && /^\s/.test(text))) {
      this.traceback += text;
    } else if (this.traceback || ONE_LINE.test(text)) {
      const fault = this.traceback + text;
      this.traceback = '';
      this.hasJustEnded = true;
      this.found(fault.endsWith('\n') ? fault : `${fault}\n`);
    } else return false;
    return true;
  }

  wasReported(fault: string): boolean {
    return this.reported.has(kindOf(fault));
  }

  /** Marks the exception as reported, and returns the message for the user. */
  report(fault: string): string {
    this.reported.add(kindOf(fault));
    const hint = fault.startsWith('Python Exception <') ? ' To see where, enter: set python print-stack full' : '';
    return `A GDB script failed. Repeats of this are not shown.${hint}\n${fault}`;
  }
}

/** Exceptions that differ only in an address or index count as the same. */
function kindOf(fault: string): string {
  return fault.replace(NUMBERS, '0');
}
