import * as vscode from 'vscode';

export const DEBUG_TYPE = 'giantword';

// Desktop VS Code acts as Node under this variable, which the debugged program must not inherit.
const RUN_AS_NODE = 'ELECTRON_RUN_AS_NODE';
const FORGET_RUN_AS_NODE = `--import=data:text/javascript,delete process.env.${RUN_AS_NODE}`;

/** Runs `giantword dap` on the editor's own Node, so that the user needs none. */
export function registerAdapter(extensionUri: vscode.Uri): vscode.Disposable {
  const cli = vscode.Uri.joinPath(extensionUri, 'dist', 'cli.js').fsPath;
  return vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
    createDebugAdapterDescriptor: (session) =>
      new vscode.DebugAdapterExecutable(process.execPath, [FORGET_RUN_AS_NODE, cli, 'dap'], {
        cwd: session.workspaceFolder?.uri.fsPath,
        env: { [RUN_AS_NODE]: '1' },
      }),
  });
}
