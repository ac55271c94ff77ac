import type { Gdb } from '../../mi/gdb.ts';

/** What GDB does when the program gets a signal. */
interface Handling {
  stop: boolean;
  print: boolean;
  pass: boolean;
}

export type SignalRule = 'stop' | 'nostop' | 'nopass';

/** GDB and Giantword use these to stop the program. */
const OURS = ['SIGSTOP', 'SIGTRAP'];
/** A rule that names no signals leaves these alone: they are crashes, Ctrl+C, or the thread library's own. */
const SPECIAL = /^SIG(SEGV|BUS|ILL|FPE|ABRT|SYS|INT|32|33|CANCEL|LIBRT)$/;

/** Applies the user's rules over GDB's original signal handling, and restores that when a rule is removed. */
export class Signals {
  private original: Promise<Map<string, Handling>> | undefined;
  private changed = new Set<string>();

  constructor(private readonly gdb: Gdb) {}

  /** Parses a list such as "usr1, SIGPIPE". An empty list means every ordinary signal. */
  async named(list: string): Promise<string[]> {
    const known = await this.handlings();
    const words = list.toUpperCase().match(/[^\s,]+/g);
    if (!words) return [...known.keys()].filter((name) => !OURS.includes(name) && !SPECIAL.test(name));
    return words.map((word) => {
      const name = word.replace(/^(SIG)?/, 'SIG');
      if (!known.has(name)) throw new Error(`GDB knows no signal ${name}. Give names, such as: SIGUSR1 SIGPIPE`);
      if (OURS.includes(name)) throw new Error(`The debugger itself uses ${name}.`);
      return name;
    });
  }

  /** Where two rules disagree, the later one wins. */
  async apply(rules: [SignalRule, string[]][]): Promise<void> {
    const previous = this.changed;
    this.changed = new Set(rules.flatMap(([, names]) => names));
    const restoring = previous.size > 0 ? [...(await this.handlings())].filter(([name]) => previous.has(name)) : [];
    await Promise.all([
      ...restoring.map(([name, handling]) => this.gdb.console(`handle ${name} ${inWords(handling)}`)),
      ...rules.map(([rule, names]) => this.gdb.console(`handle ${names.join(' ')} ${rule}`)),
    ]);
  }

  private handlings(): Promise<Map<string, Handling>> {
    return (this.original ??= this.gdb.console('info signals').then((table) => {
      const rows = table.matchAll(/^(SIG\w+)\s+(Yes|No)\s+(Yes|No)\s+(Yes|No)/gm);
      return new Map(
        Array.from(rows, ([, name = '', stop, print, pass]) => [
          name,
          { stop: stop === 'Yes', print: print === 'Yes', pass: pass === 'Yes' },
        ]),
      );
    }));
  }
}

function inWords(handling: Handling): string {
  return Object.entries(handling)
    .map(([action, isOn]) => (isOn ? action : `no${action}`))
    .join(' ');
}
