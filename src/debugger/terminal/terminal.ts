/** Where the program's standard streams lead. They never share GDB's, which carry MI. */
export interface Terminal {
  /** The file that the program opens. */
  readonly device: string;
  /** Resolves once all that the program has written so far has been delivered. */
  drain(): Promise<void>;
  /** While it is held, the program's output is not read, where it is we who read it. */
  holdOutput?(isHeld: boolean): void;
  close(): Promise<void>;
}

/** Opens a terminal. `signalProgram` passes on what the user does there, such as pressing Ctrl+C. */
export type OpenTerminal = (signalProgram: (signal: NodeJS.Signals) => void) => Promise<Terminal>;
