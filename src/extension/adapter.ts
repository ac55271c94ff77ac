import * as vscode from 'vscode';
import { cliCommand } from './cli-command.ts';

export const DEBUG_TYPE = 'giantword';

export function registerAdapter(extensionUri: vscode.Uri): vscode.Disposable {
  const { command, args, env } = cliCommand(extensionUri, 'dap');
  return vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
    createDebugAdapterDescriptor: (session) =>
      new vscode.DebugAdapterExecutable(command, args, { cwd: session.workspaceFolder?.uri.fsPath, env }),
  });
}
