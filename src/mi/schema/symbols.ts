// The MI commands and records for symbols, libraries and disassembly.

export interface MiInstruction {
  address: string;
  'func-name'?: string;
  offset?: string;
  opcodes: string;
  inst: string;
}

/** The instructions that follow one another on a source line, or on none. */
export interface MiSourceLine {
  fullname?: string;
  line?: string;
  line_asm_insn: MiInstruction[];
}

export interface MiLibrary {
  id: string;
  'host-name': string;
  /** Absent where every process shares the library. */
  'thread-group'?: string;
  ranges?: { from?: string; to?: string }[];
}

export interface SymbolCommands {
  /** GDB gives bare instructions if the first of them has no source line. */
  '-data-disassemble': { asm_insns: (MiSourceLine | MiInstruction)[] };
  '-symbol-info-variables': { symbols: { debug?: { fullname: string; symbols: { name: string; line?: string }[] }[] } };
  '-file-list-exec-source-files': { files: { fullname?: string }[] };
}

export interface SymbolEvents {
  'library-loaded': MiLibrary;
  'library-unloaded': MiLibrary;
}
