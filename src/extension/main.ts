import * as vscode from 'vscode';
import { registerAdapter } from './adapter.ts';
import { registerBuildFile } from './build-file.ts';
import { registerInspectCommands } from './commands.ts';
import { registerConfigurations } from './configurations.ts';
import { ExpressionHistory } from './expression-history.ts';
import { registerFirstRun } from './first-run.ts';
import { Inspectors } from './inspectors.ts';
import { registerLanguageClient } from './language-client.ts';
import { registerProcessPicker } from './process-picker.ts';
import { Programs } from './programs.ts';
import { registerRunScript } from './run-script.ts';
import { registerValueCommands } from './value-commands.ts';

export function activate(context: vscode.ExtensionContext): void {
  const { extensionUri, globalStorageUri, subscriptions, workspaceState } = context;
  const programs = new Programs();
  const inspectors = new Inspectors({ extensionUri, programs, history: new ExpressionHistory(workspaceState) });
  subscriptions.push(
    programs,
    inspectors,
    registerAdapter(extensionUri),
    registerInspectCommands(programs, inspectors),
    registerBuildFile(globalStorageUri),
    registerConfigurations(workspaceState),
    registerFirstRun(extensionUri, globalStorageUri),
    registerLanguageClient(extensionUri),
    registerProcessPicker(),
    registerRunScript(programs),
    registerValueCommands(programs),
  );
}
