import * as vscode from 'vscode';
import { registerAdapter } from './adapter.ts';
import { registerCommands } from './commands.ts';
import { Inspectors } from './inspectors.ts';
import { Programs } from './programs.ts';
import { registerValueCommands } from './value-commands.ts';

export function activate({ extensionUri, subscriptions }: vscode.ExtensionContext): void {
  const programs = new Programs();
  const inspectors = new Inspectors(extensionUri, programs);
  subscriptions.push(
    programs,
    inspectors,
    registerAdapter(extensionUri),
    registerCommands(programs, inspectors),
    registerValueCommands(programs),
  );
}
