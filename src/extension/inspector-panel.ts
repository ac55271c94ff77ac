import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { answerWebview, inspectorPage, type Surroundings } from '../protocol/inspector-host.ts';
import type { HostEvents, HostMessage, ProgramState, WebviewRequest } from '../protocol/inspector.ts';
import { PROGRESS_EVENT } from '../protocol/jobs.ts';
import type { ExpressionHistory } from './expression-history.ts';
import type { Program } from './program.ts';
import type { Programs } from './programs.ts';

export interface PanelServices {
  extensionUri: vscode.Uri;
  programs: Programs;
  history: ExpressionHistory;
}

/** Hosts one inspector's webview. It stays with one program, and when that ends it follows the next. */
export class InspectorPanel implements Surroundings {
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
