// Builds one source file with debug information, so that F5 works where there is no project.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { basename, dirname, extname, join, parse, resolve } from 'node:path';
import * as vscode from 'vscode';

export const BUILD_FILE = 'giantword.buildFile';

interface Compiler {
  extensions: RegExp;
  /** The first that is installed is used. */
  commands: string[];
  flags: string[];
}

const COMPILERS: Compiler[] = [
  { extensions: /^\.c$/, commands: ['cc', 'gcc', 'clang'], flags: ['-g', '-O0', '-pthread', '-lm'] },
  {
    extensions: /^\.(cpp|cc|cxx|C)$/,
    commands: ['c++', 'g++', 'clang++'],
    flags: ['-g', '-O0', '-std=gnu++20', '-pthread'],
  },
  {
    extensions: /^\.rs$/,
    commands: ['rustc'],
    flags: ['-g', '--edition=2021', '--error-format=short', '--crate-name=main'],
  },
  {
    extensions: /^\.f(\d\d|or)?$/i,
    commands: ['gfortran'],
    flags: ['-g', '-O0', '-fcheck=bounds', '-fno-diagnostics-show-caret'],
  },
];

/** With the flags above, each of these compilers prints a diagnostic on one line. */
const PROBLEM = /^(.+?):(\d+):(\d+)(?:-\d+)?: (?:fatal )?(error|warning)(?:\[\w+\])?: (.*)$/gim;

export function canBuild(path: string): boolean {
  return compilerFor(path) !== undefined;
}

function compilerFor(path: string): Compiler | undefined {
  return COMPILERS.find(({ extensions }) => extensions.test(extname(path)));
}

/** `${command:buildFile}` builds the open file into `storage`, and expands to the executable's path. */
export function registerBuildFile(storage: vscode.Uri): vscode.Disposable {
  const problems = vscode.languages.createDiagnosticCollection('giantword');
  const command = vscode.commands.registerCommand(BUILD_FILE, async (given?: { source?: unknown }) => {
    const source = typeof given?.source === 'string' ? given.source : vscode.window.activeTextEditor?.document.fileName;
    const compiler = source && compilerFor(source);
    if (!source || !compiler) throw new Error('Open a C, C++, Rust or Fortran file to build.');
    const folder = join(storage.fsPath, 'builds', createHash('sha256').update(source).digest('hex').slice(0, 12));
    await Promise.all([mkdir(folder, { recursive: true }), vscode.workspace.save(vscode.Uri.file(source))]);
    const program = join(folder, parse(source).name);
    const { output, isBuilt } = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: `Building ${basename(source)}` },
      () => compile(compiler, source, program),
    );
    showProblems(problems, source, output, isBuilt);
    if (isBuilt) return program;
    await vscode.commands.executeCommand('workbench.actions.view.problems');
    // Undefined makes the editor cancel the launch without a dialog.
    return undefined;
  });
  return vscode.Disposable.from(problems, command);
}

async function compile(
  { commands, flags }: Compiler,
  source: string,
  program: string,
): Promise<{ output: string; isBuilt: boolean }> {
  // Fortran writes its modules where it runs.
  const options = { cwd: dirname(program), env: { ...process.env, LC_ALL: 'C' }, maxBuffer: Infinity };
  for (const command of commands) {
    const { code, output } = await new Promise<{ code?: unknown; output: string }>((done) => {
      execFile(command, [source, ...flags, '-o', program], options, (error, _, stderr) =>
        done({ code: error && (error.code ?? 1), output: stderr }),
      );
    });
    if (code !== 'ENOENT') return { output, isBuilt: !code };
  }
  throw new Error(`There is no compiler for ${basename(source)}. Install ${commands.join(' or ')}.`);
}

function showProblems(problems: vscode.DiagnosticCollection, source: string, output: string, isBuilt: boolean): void {
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const found = Array.from(output.matchAll(PROBLEM), ([, path = '', line, column, kind = '', message = '']) => {
    const at = new vscode.Position(Math.max(Number(line) - 1, 0), Math.max(Number(column) - 1, 0));
    return {
      path: resolve(dirname(source), path),
      range: new vscode.Range(at, at),
      message,
      severity: /error/i.test(kind) ? Error : Warning,
    };
  });
  // The linker's errors have no line.
  if (!isBuilt && !found.some(({ severity }) => severity === Error))
    found.push({
      path: source,
      range: new vscode.Range(0, 0, 0, 0),
      message: output.trim() || 'The build failed.',
      severity: Error,
    });
  problems.clear();
  problems.set(
    found.map(({ path, range, message, severity }) => [
      vscode.Uri.file(path),
      [new vscode.Diagnostic(range, message, severity)],
    ]),
  );
}
