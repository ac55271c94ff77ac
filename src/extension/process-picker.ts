import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import * as vscode from 'vscode';

const LARGEST_LIST = 64 * 1024 * 1024;

/** Implements `${command:pickProcess}`. If nothing is picked, the editor cancels the launch. */
export function registerProcessPicker(): vscode.Disposable {
  return vscode.commands.registerCommand('giantword.pickProcess', async () => {
    const picked = await vscode.window.showQuickPick(listProcesses(), {
      title: 'Attach to Process',
      placeHolder: 'Type part of its name, its id or its arguments',
      matchOnDescription: true,
      matchOnDetail: true,
    });
    return picked?.description;
  });
}

/** Newest first. Omits what cannot be traced: kernel threads and, except for root, other users' processes. */
async function listProcesses(): Promise<vscode.QuickPickItem[]> {
  const user = process.getuid?.() ?? 0;
  const whose = user === 0 ? ['-A'] : ['-U', String(user)];
  const { stdout } = await promisify(execFile)('ps', [...whose, '-ww', '-o', 'pid=,args='], {
    maxBuffer: LARGEST_LIST,
  });
  return Array.from(stdout.matchAll(/^\s*(\d+) ([^[].*)$/gm), ([, pid, commandLine = '']) => ({
    label: /^(?:\S*\/)?(\S*)/.exec(commandLine)?.[1] ?? commandLine,
    description: pid,
    detail: commandLine,
  })).sort((a, b) => Number(b.description) - Number(a.description));
}
