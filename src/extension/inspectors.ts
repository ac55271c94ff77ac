// Opens and hosts the memory inspector's webview panels.
import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { answerWebview, inspectorPage, type Surroundings } from '../protocol/inspector-host.ts';
import type { HostEvents, HostMessage, ProgramState, WebviewRequest } from '../protocol/inspector.ts';
import { PROGRESS_EVENT } from '../protocol/jobs.ts';
import type { Program, Programs } from './programs.ts';

const VIEW_TYPE = 'giantword.inspector';

/** The key includes a version, so that a later format need not overwrite this data. */
const HISTORY_KEY = 'expressionHistory.v1';
const LONGEST_HISTORY = 50;

interface PanelServices {
  extensionUri: vscode.Uri;
  programs: Programs;
  history: ExpressionHistory;
}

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

/** Hosts one inspector's webview. It stays with one program, and when that ends it follows the next. */
class InspectorPanel implements Surroundings {
  tool: string | undefined;
  private followed: Program | undefined;

  constructor(
    readonly panel: vscode.WebviewPanel,
    public expression: string | undefined,
    private readonly services: PanelServices,
  ) {
    const { webview } = panel;
    const assets = vscode.Uri.joinPath(services.extensionUri, 'dist', 'webview');
    this.followed = services.programs.active;
    const subscriptions = vscode.Disposable.from(
      services.programs.onDidChange((program) => this.follow(program)),
      vscode.debug.onDidReceiveDebugSessionCustomEvent(({ event, body }) => {
        if (event === PROGRESS_EVENT) this.postEvent('progress', body as HostEvents['progress']);
      }),
      webview.onDidReceiveMessage(async (request: WebviewRequest) => this.post(await answerWebview(this, request))),
    );
    panel.onDidDispose(() => void subscriptions.dispose());
    webview.options = { enableScripts: true, localResourceRoots: [assets] };
    webview.html = inspectorPage(
      (name) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString(),
      webview.cspSource,
    );
  }

  isShowing(expression: string, program: Program): boolean {
    return this.expression === expression && this.followed === program;
  }

  /** A running webview is told at once. Otherwise it gets the tool when it starts. */
  openTool(tool: string | undefined): void {
    this.tool = tool;
    if (tool) this.postEvent('tool', tool);
  }

  program(): ProgramState {
    return this.followed?.state ?? { status: 'ended', stop: 0, revision: 0 };
  }

  askAdapter(command: string, args: object): Promise<unknown> {
    return this.followed?.request(command, args) ?? Promise.reject(new Error('No program is being debugged.'));
  }

  showing(expression: string): void {
    this.expression = expression;
    this.panel.title = `Memory: ${expression}`;
  }

  history(added: string | null): Promise<string[]> {
    return this.services.history.list(added);
  }

  async openSource(path: string, line: number): Promise<void> {
    const selection = new vscode.Range(line - 1, 0, line - 1, 0);
    const viewColumn = vscode.window.visibleTextEditors[0]?.viewColumn ?? vscode.ViewColumn.One;
    await vscode.commands.executeCommand('vscode.open', vscode.Uri.file(path), { selection, viewColumn });
  }

  async copy(text: string): Promise<void> {
    await vscode.env.clipboard.writeText(text);
  }

  async chooseFileToSave(suggestedName: string): Promise<string | undefined> {
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir());
    const defaultUri = vscode.Uri.joinPath(folder, suggestedName.replaceAll('/', '_'));
    return (await vscode.window.showSaveDialog({ defaultUri, title: 'Export Memory' }))?.fsPath;
  }

  async chooseFileToOpen(): Promise<string | undefined> {
    return (await vscode.window.showOpenDialog({ title: 'Load into Memory', openLabel: 'Load' }))?.[0]?.fsPath;
  }

  private follow(program: Program): void {
    if (program !== this.followed && this.program().status !== 'ended') return;
    this.followed = program;
    this.postEvent('program', program.state);
  }

  private postEvent<Name extends keyof HostEvents>(name: Name, body: HostEvents[Name]): void {
    this.post({ kind: 'event', name, body });
  }

  private post(message: HostMessage): void {
    // The panel may have been disposed before the reply was ready.
    try {
      void this.panel.webview.postMessage(message);
    } catch {
      return;
    }
  }
}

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
