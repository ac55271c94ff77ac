// Helps with a first session: opens Locals, runs the sample, and tracks the walkthrough.
import { existsSync } from 'node:fs';
import { copyFile, mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { EXTENT_REQUEST } from '../protocol/extent.ts';
import { configurationForFile } from './configurations.ts';
import { DEBUG_TYPE } from './servers.ts';

const SAMPLE = 'packet.c';

export function registerFirstRun(extension: vscode.Uri, storage: vscode.Uri): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand('giantword.runSample', () => runSample(extension.fsPath, storage.fsPath)),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker() {
        void openVariables();
        return trackWalkthrough();
      },
    }),
  );
}

let hasOpenedVariables = false;

/** Opens the Variables pane early. By default the editor opens it at the first stop, which leaves Locals collapsed. */
async function openVariables(): Promise<void> {
  if (hasOpenedVariables || vscode.workspace.getConfiguration('debug').get('openDebug') !== 'openOnDebugBreak') return;
  hasOpenedVariables = true;
  await vscode.commands.executeCommand('workbench.view.debug');
  await vscode.commands.executeCommand('workbench.action.focusActiveEditorGroup');
}

/** Completes each walkthrough step when the adapter reports that it succeeded. */
function trackWalkthrough(): vscode.DebugAdapterTracker {
  const tick = (step: string): void => void vscode.commands.executeCommand('setContext', `giantword.${step}`, true);
  let consoleRequest: number | undefined;
  return {
    onWillReceiveMessage({ seq, arguments: args }: { seq: number; arguments?: { context?: string } }) {
      if (args?.context === 'repl') consoleRequest = seq;
    },
    onDidSendMessage(message: DebugProtocol.Event | DebugProtocol.Response) {
      if ('event' in message) {
        if (message.event === 'stopped') tick('hasStopped');
      } else if (message.success && message.command === EXTENT_REQUEST) tick('hasInspected');
      else if (message.success && message.request_seq === consoleRequest) tick('hasUsedConsole');
    },
  };
}

/** Debugs a copy of the sample, so the user can edit it. */
async function runSample(extension: string, storage: string): Promise<void> {
  const source = join(storage, SAMPLE);
  await mkdir(storage, { recursive: true });
  if (!existsSync(source)) await copyFile(join(extension, 'examples', SAMPLE), source);
  const line = (await readFile(source, 'utf8')).split('\n').findIndex((text) => text.includes('printf('));
  const place = new vscode.Location(vscode.Uri.file(source), new vscode.Position(line, 0));
  await vscode.window.showTextDocument(place.uri, { selection: place.range, viewColumn: vscode.ViewColumn.Beside });
  if (
    !vscode.debug.breakpoints.some(
      (each) => each instanceof vscode.SourceBreakpoint && each.location.uri.fsPath === source,
    )
  )
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(place)]);
  const configuration = await configurationForFile(source);
  if (configuration) await vscode.debug.startDebugging(undefined, configuration);
}
