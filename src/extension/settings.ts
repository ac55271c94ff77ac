import * as vscode from 'vscode';

/** A workspace that is not trusted must not choose a program for us to run. */
export function gdbPathSetting(folder = vscode.workspace.workspaceFolders?.[0]): string {
  const settings = vscode.workspace.getConfiguration('giantword', folder);
  if (!vscode.workspace.isTrusted) return settings.inspect<string>('gdbPath')?.globalValue ?? 'gdb';
  return settings.get('gdbPath', 'gdb').replace('${workspaceFolder}', () => folder?.uri.fsPath ?? '.') || 'gdb';
}
