import { resolve } from 'node:path';
import { expandHome } from '../config/paths.ts';
import { messageOf } from '../format/errors.ts';
import { askGdbForCommands } from './commands/ask-gdb.ts';
import { essentialCommands } from './commands/essentials.ts';
import type { CommandTable } from './commands/table.ts';

/** The commands of the user's GDB. Each GDB is asked once, and not before a script needs it. */
export class KnownCommands {
  private readonly tables = new Map<string, Promise<CommandTable>>();

  constructor(
    public gdbPath: string,
    private readonly warn: (message: string) => void,
  ) {}

  get(): Promise<CommandTable> {
    const path = this.gdbPath.includes('/') ? resolve(expandHome(this.gdbPath)) : this.gdbPath;
    const table =
      this.tables.get(path) ??
      askGdbForCommands(path).catch((error: unknown) => {
        this.warn(`Names of commands are not checked or completed. ${messageOf(error)}`);
        return essentialCommands();
      });
    this.tables.set(path, table);
    return table;
  }
}
