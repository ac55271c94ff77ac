/** Where the program's standard streams lead. They never share GDB's, which carry MI. */
export interface Terminal {
  /** How the shell that starts the program gets there. */
  readonly redirection: string;
  /** What the program has to be told of it, such as `TERM`. */
  readonly variables?: Record<string, string>;
  /** Resolves once all that the program has written so far has been delivered. */
  drain(): Promise<void>;
  /** While it is held, the program's output is not read, where it is we who read it. */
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
