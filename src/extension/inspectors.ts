import * as vscode from 'vscode';
import { Inspection } from './inspection.ts';
import { createInspectorPanel } from './inspector-panel.ts';
import type { Program } from './program.ts';
import type { Programs } from './programs.ts';

/** The open inspectors: one for each expression, gathered in one editor group beside the source. */
export class Inspectors implements vscode.Disposable {
  private readonly byExpression = new Map<string, { inspection: Inspection; panel: vscode.WebviewPanel }>();

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly programs: Programs,
  ) {}

  open(expression: string, program: Program): void {
    const existing = this.byExpression.get(expression);
    if (existing) {
      existing.inspection.follow(program);
      existing.panel.reveal();
      return;
    }
    const [neighbour] = this.byExpression.values();
    const column = neighbour?.panel.viewColumn ?? vscode.ViewColumn.Beside;
    const inspection = new Inspection(expression, program, this.programs);
    const panel = createInspectorPanel(inspection, this.extensionUri, column);
    this.byExpression.set(expression, { inspection, panel });
    panel.onDidDispose(() => this.byExpression.delete(expression));
  }

  dispose(): void {
    for (const { panel } of this.byExpression.values()) panel.dispose();
  }
}
