import type { Gdb } from '../../mi/gdb.ts';
import type { FileStatus } from '../machine/machine.ts';
import type { Stop } from '../stop.ts';
import type { Terminal } from '../terminal/terminal.ts';

/** What a target can use of the debugger around it. */
export interface TargetHost {
  gdb: Gdb;
  say: (text: string) => void;
  /** The program's output, and a server's. */
  print: (output: Buffer) => void;
  openTerminal: () => Promise<Terminal>;
}

/** Where the program is and how to reach it. Its constructor throws if the configuration cannot work. */
export interface Target {
  /** For messages, as in "process 1234". */
  readonly name: string;
  /** The executable on GDB's machine, where that is known beforehand. */
  readonly program: string | undefined;
  /** We started the program, so it ends with the debug session unless the user says otherwise. */
  readonly ownsProgram: boolean;
  /** In all-stop mode, GDB can ask nothing of it while it runs. */
  readonly isRemote?: boolean;
  /** Why it cannot run, if it cannot. */
  readonly refusal?: string;
  /** The program's working directory, where that is on GDB's machine. */
  readonly folder?: string;

  /** Throws if it cannot work, given that `program` is a file. */
  check?(gdb: Gdb, program: FileStatus): Promise<void>;
  /** While GDB starts, for what does not need it. */
  open?(host: TargetHost): Promise<unknown>;
  /** Before the user's setup commands, so that those can override it. */
  prepare?(host: TargetHost): Promise<void>;
  /** After them. Returns the stop that it is in, where GDB has no record of one. */
  connect(host: TargetHost): Promise<Stop | undefined>;
  /** Once the breakpoints are in, for a target that has no process yet. */
  start?(host: TargetHost, stopAt: 'main' | 'instruction' | undefined): Promise<void>;
  /** Resolves once the program's output so far has been delivered. */
  drain?(): Promise<void>;
  /** While it is held, the program's output is not read. */
  holdOutput?(isHeld: boolean): void;
  /** After GDB has gone. */
  close?(): Promise<void>;
}
