// Echoes: messages about what the editor already shows. Each comes in a record of its own.

/** GDB prints this before the program's last output arrives. The adapter reports the exit after that output. */
const EXIT = /^\[Inferior 1 .* exited .*\]\n$/;
const BREAKPOINT_HIT = /^(Thread .* hit )?(Temporary b|B)reakpoint -?[\d.]+, /;
const THREAD_SWITCH = /^\[Switching to (Thread|process|LWP) .*\]\n$/;
const SOURCE_LINE = /^(warning: )?(0x[\da-f]+\t)?\d+\t/;
/** Where the source is not on GDB's machine, this can come before the line. */
const WARNING = 'warning: ';

/** Wraps `say` to drop GDB's messages about breakpoint hits, thread switches and the exit. */
export function withoutEchoes(say: (text: string) => void): (text: string) => void {
  // A hit starts with an empty line, and ends with its source line.
  let [held, isAfterHit] = ['', false];
  return (text) => {
    if (isAfterHit && text === WARNING) return;
    const isEcho = BREAKPOINT_HIT.test(text) || THREAD_SWITCH.test(text) || (isAfterHit && SOURCE_LINE.test(text));
    isAfterHit = BREAKPOINT_HIT.test(text);
    if (text !== '\n' && !isEcho && !EXIT.test(text)) say(held + text);
    held = text === '\n' ? held + text : '';
  };
}
