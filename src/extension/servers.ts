// Starts the debug adapter and the language server, and reads the setting that names their GDB.
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';

export const DEBUG_TYPE = 'giantword';

const LANGUAGE = 'gdb';

// Desktop VS Code acts as Node under this variable, which the debugged program must not inherit.
const RUN_AS_NODE = 'ELECTRON_RUN_AS_NODE';
const FORGET_RUN_AS_NODE = `--import=data:text/javascript,delete process.env.${RUN_AS_NODE}`;

export function registerAdapter(extensionUri: vscode.Uri): vscode.Disposable {
  const { command, args, env } = cliCommand(extensionUri, 'dap');
  return vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
    createDebugAdapterDescriptor: (session) =>
      new vscode.DebugAdapterExecutable(command, args, { cwd: session.workspaceFolder?.uri.fsPath, env }),
  });
}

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

/** The command line that runs `giantword` on the editor's own Node, so the user need not install Node. */
function cliCommand(
  extensionUri: vscode.Uri,
  subcommand: 'dap' | 'lsp',
): { command: string; args: string[]; env: Record<string, string> } {
  const cli = vscode.Uri.joinPath(extensionUri, 'dist', 'cli.js').fsPath;
  return { command: process.execPath, args: [FORGET_RUN_AS_NODE, cli, subcommand], env: { [RUN_AS_NODE]: '1' } };
}

/** A workspace that is not trusted must not choose a program for us to run. */
export function gdbPathSetting(folder = vscode.workspace.workspaceFolders?.[0]): string {
  const settings = vscode.workspace.getConfiguration('giantword', folder);
  if (!vscode.workspace.isTrusted) return settings.inspect<string>('gdbPath')?.globalValue ?? 'gdb';
  return settings.get('gdbPath', 'gdb').replace('${workspaceFolder}', () => folder?.uri.fsPath ?? '.') || 'gdb';
}
