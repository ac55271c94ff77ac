export interface SymbolCommands {
  '-file-list-exec-source-files': object;
}

export interface SymbolEvents {
  'library-loaded': { id: string };
}
