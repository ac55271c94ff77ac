import * as vscode from 'vscode';

// Desktop VS Code acts as Node under this variable, which the debugged program must not inherit.
const RUN_AS_NODE = 'ELECTRON_RUN_AS_NODE';
const FORGET_RUN_AS_NODE = `--import=data:text/javascript,delete process.env.${RUN_AS_NODE}`;

/** The command line that runs `giantword` on the editor's own Node, so the user need not install Node. */
export function cliCommand(
  extensionUri: vscode.Uri,
  subcommand: 'dap' | 'lsp',
): { command: string; args: string[]; env: Record<string, string> } {
  const cli = vscode.Uri.joinPath(extensionUri, 'dist', 'cli.js').fsPath;
  return { command: process.execPath, args: [FORGET_RUN_AS_NODE, cli, subcommand], env: { [RUN_AS_NODE]: '1' } };
}
