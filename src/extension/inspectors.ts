import * as vscode from 'vscode';
import { InspectorPanel, type PanelServices } from './inspector-panel.ts';
import type { Program } from './program.ts';

const VIEW_TYPE = 'giantword.inspector';

/** The open inspectors, gathered in one editor group beside the source. The editor brings them back after a reload. */
export class Inspectors implements vscode.Disposable {
  private readonly panels = new Set<InspectorPanel>();
  private readonly restorer = vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
    deserializeWebviewPanel: (panel) => {
      this.adopt(panel, undefined);
      return Promise.resolve();
    },
  });

  constructor(private readonly services: PanelServices) {}

  open(expression: string, program: Program, tool?: string): void {
    void this.services.history.list(expression);
    const existing = [...this.panels].find((each) => each.isShowing(expression, program));
    if (existing) {
      existing.panel.reveal();
      existing.openTool(tool);
      return;
    }
    const [neighbour] = this.panels;
    const column = neighbour?.panel.viewColumn ?? vscode.ViewColumn.Beside;
    // A hidden view must see every stop too, so that it can mark what changed at the next.
    const options = { retainContextWhenHidden: true };
    const panel = vscode.window.createWebviewPanel(VIEW_TYPE, `Memory: ${expression}`, column, options);
    this.adopt(panel, expression).openTool(tool);
  }

  dispose(): void {
    this.restorer.dispose();
  }

  private adopt(panel: vscode.WebviewPanel, expression: string | undefined): InspectorPanel {
    const inspector = new InspectorPanel(panel, expression, this.services);
    this.panels.add(inspector);
    panel.onDidDispose(() => this.panels.delete(inspector));
    return inspector;
  }
}
