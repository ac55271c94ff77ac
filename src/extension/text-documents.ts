import * as vscode from 'vscode';

const SCHEME = 'giantword-text';

/** Read-only tabs for text from the program. Each is a snapshot, and closes without a prompt to save. */
export class TextDocuments implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private nextId = 1;

  private readonly subscriptions = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => this.texts.get(query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && this.texts.delete(uri.query)),
  );

  async show(title: string, text: string): Promise<void> {
    const query = String(this.nextId++);
    this.texts.set(query, text);
    // The tab shows what follows the last slash.
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${title.replaceAll('/', '∕')}`, query });
    await vscode.commands.executeCommand('vscode.open', uri, { preview: false });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
