// The extension's entry point: registers every feature.
import * as vscode from 'vscode';
import { registerBuildFile } from './build-file.ts';
import { registerConfigurations, registerProcessPicker } from './configurations.ts';
import { registerFirstRun } from './first-run.ts';
import { registerInspectCommands } from './inspect-commands.ts';
import { ExpressionHistory, Inspectors } from './inspectors.ts';
import { Programs } from './programs.ts';
import { registerRunScript } from './run-script.ts';
import { registerAdapter, registerLanguageClient } from './servers.ts';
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
