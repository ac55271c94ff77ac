import type { Command } from '../validate.ts';

/** A configuration in our own keys, as far as it has been translated. It is checked afterwards. */
export class Draft {
  readonly keys: Record<string, unknown> = {};
  readonly warnings: string[] = [];

  constructor(public request: 'launch' | 'attach') {}

  /** The first value for a key stands, and the user's own spelling of it comes first. An empty string is no value. */
  set(key: string, value: unknown): void {
    if (value !== undefined && value !== '') this.keys[key] ??= value;
  }

  merge(key: 'env' | 'sourceFileMap', values: object | undefined): void {
    if (values) this.keys[key] = { ...values, ...(this.keys[key] as object | undefined) };
  }

  commands(key: 'setupCommands' | 'connectCommands'): Command[] {
    const list = this.keys[key];
    return Array.isArray(list) ? (list as Command[]) : [];
  }

  append(key: 'setupCommands' | 'connectCommands', commands: Command[] = []): void {
    if (commands.length > 0) this.keys[key] = [...this.commands(key), ...commands];
  }

  get isRemote(): boolean {
    return this.keys.target !== undefined || this.keys.server !== undefined;
  }
}
