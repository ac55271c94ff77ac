// The Run GDB Script command: sources the open script, and marks the line that failed.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import { messageOf } from '../format/errors.ts';
import type { Program, Programs } from './programs.ts';

const SOURCE_ERROR = /([^\n]*):(\d+): Error in sourced command file:\n/g;

export function registerRunScript(programs: Programs): vscode.Disposable {
  const failures = vscode.languages.createDiagnosticCollection('Run GDB Script');

  async function run(): Promise<void> {
    const [program, editor] = [programs.active, vscode.window.activeTextEditor];
    if (!editor || !program) {
      const need = editor ? 'Start a Giantword debug session' : 'Open one';
      void vscode.window.showErrorMessage(`Cannot run a GDB script. ${need} first.`);
      return;
    }
    const { document } = editor;
    failures.delete(document.uri);
    const { output, failure } = await source(program, document.getText());
    if (output) vscode.debug.activeDebugConsole.appendLine(output);
    if (!failure) return;

    const { range } = document.lineAt(Math.min(failure.line, document.lineCount) - 1);
    failures.set(document.uri, [Object.assign(new vscode.Diagnostic(range, failure.message), { source: 'GDB' })]);
    editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    void vscode.window.showErrorMessage(`${basename(document.fileName)}, line ${failure.line}: ${failure.message}`);
  }

  return vscode.Disposable.from(
    failures,
    vscode.commands.registerCommand('giantword.runScript', run),
    vscode.workspace.onDidChangeTextDocument(
      (edit) => edit.contentChanges.length > 0 && failures.delete(edit.document.uri),
    ),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => failures.delete(uri)),
  );
}

/** Sources a temporary copy, which includes unsaved changes and omits the byte-order mark that would confuse GDB. */
async function source(
  program: Program,
  text: string,
): Promise<{ output: string; failure?: { line: number; message: string } }> {
  const folder = await mkdtemp(join(tmpdir(), 'giantword-'));
  const copy = join(folder, 'script.gdb');
  try {
    await writeFile(copy, `${text}\n`);
    return { output: await program.command(`source ${copy}`) };
  } catch (error) {
    const [output = '', rest] = messageOf(error).split(`${copy}:`);
    if (rest === undefined) throw error;
    // The first location is in our copy. Any others are in files that it sourced.
    const message = rest.replace(/^.*\n/, '').replace(SOURCE_ERROR, '$1:$2: ');
    return { output: output.trimEnd(), failure: { line: parseInt(rest), message } };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
