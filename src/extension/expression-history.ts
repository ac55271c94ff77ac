import type * as vscode from 'vscode';

/** The key includes a version, so that a later format need not overwrite this data. */
const KEY = 'expressionHistory.v1';
const LONGEST = 50;

/** The expressions that have been inspected in this workspace, latest first. */
export class ExpressionHistory {
  constructor(private readonly store: vscode.Memento) {}

  async list(added: string | null): Promise<string[]> {
    const earlier = this.store.get<string[]>(KEY, []);
    if (added === null) return earlier;
    const all = [...new Set([added, ...earlier])].slice(0, LONGEST);
    await this.store.update(KEY, all);
    return all;
  }
}
