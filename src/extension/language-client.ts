import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { cliCommand } from './cli-command.ts';
import { gdbPathSetting } from './settings.ts';

const LANGUAGE = 'gdb';

/** Starts `giantword lsp` when the first script opens. */
export function registerLanguageClient(extensionUri: vscode.Uri): vscode.Disposable {
  let client: Promise<LanguageClient> | undefined;
  const startFor = ({ languageId }: vscode.TextDocument): void => {
    if (languageId === LANGUAGE) client ??= startLanguageClient(extensionUri);
  };
  const sendSettings = (): void => {
    const settings = { giantword: { gdbPath: gdbPathSetting() } };
    void client?.then((started) => started.sendNotification('workspace/didChangeConfiguration', { settings }));
  };
  vscode.workspace.textDocuments.forEach(startFor);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('giantword') && sendSettings()),
    vscode.workspace.onDidGrantWorkspaceTrust(sendSettings),
    { dispose: () => void client?.then((started) => started.dispose()) },
  );
}

async function startLanguageClient(extensionUri: vscode.Uri): Promise<LanguageClient> {
  const { LanguageClient } = await import('vscode-languageclient/node');
  const { command, args, env } = cliCommand(extensionUri, 'lsp');
  const client = new LanguageClient(
    'giantword',
    'GDB Scripts',
    { command, args, options: { env: { ...process.env, ...env } } },
    {
      documentSelector: [{ language: LANGUAGE }],
      initializationOptions: () => ({ gdbPath: gdbPathSetting() }),
      synchronize: { fileEvents: vscode.workspace.createFileSystemWatcher('**/{gdbinit,*.gdbinit,*.gdb}') },
    },
  );
  await client.start();
  return client;
}
