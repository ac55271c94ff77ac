import type * as vscode from 'vscode';

/** The key includes a version, so that a later format need not overwrite this data. */
const HISTORY_KEY = 'expressionHistory.v1';
const LONGEST_HISTORY = 50;

/** The expressions that have been inspected in this workspace, latest first. */
export class ExpressionHistory {
  constructor(private readonly store: vscode.Memento) {}

  async list(added: string | null): Promise<string[]> {
    const earlier = this.store.get<string[]>(HISTORY_KEY, []);
    if (added === null) return earlier;
    const all = [...new Set([added, ...earlier])].slice(0, LONGEST_HISTORY);
    await this.store.update(HISTORY_KEY, all);
    return all;
  }
}
