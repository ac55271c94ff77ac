/** Where the program's standard streams lead. They never share GDB's, which carry MI. */
export interface Terminal {
  /** The shell redirection that connects the program to it. */
  readonly redirection: string;
  /** Environment variables that describe it, such as `TERM`. */
  readonly variables?: Record<string, string>;
  /** Resolves once all that the program has written so far has been delivered. */
  drain(): Promise<void>;
  /** Pauses or resumes reading the program's output, if the adapter is what reads it. */
  holdOutput?(isHeld: boolean): void;
  close(): Promise<void>;
}

/** What a terminal can use of the debugger around it. */
interface TerminalHost {
  gdbPath: string;
  /** Shows output that has no window of its own. */
  print: (output: Buffer) => void;
  /** Passes on a signal that the terminal cannot send to the program itself. */
  signalProgram: (signal: NodeJS.Signals) => void;
}

export type OpenTerminal = (host: TerminalHost) => Promise<Terminal>;
