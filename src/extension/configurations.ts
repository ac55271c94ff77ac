// Provides and completes debug configurations: which executable to launch, or which process to attach to.
import { execFile } from 'node:child_process';
import { open, readdir, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, relative } from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { BUILD_FILE, canBuild } from './build-file.ts';
import { DEBUG_TYPE, gdbPathSetting } from './servers.ts';

const MOST_FILES = 20_000;
const UNSEARCHED = '{**/node_modules,**/.*,**/CMakeFiles,**/target/*/{build,deps,incremental}}/**';
/** A name with no extension, or one that executables have. */
const EXECUTABLE_NAME = /^[^.]+$|\.(out|elf|bin|exe|axf)$|\d$/;
const GDB_KEYS = ['gdbPath', 'miDebuggerPath', 'gdbpath', 'gdb', 'pipeTransport', 'ssh'];
const PROJECT_FILES = ['CMakeLists.txt', 'Cargo.toml', 'Makefile', 'meson.build', 'fpm.toml'];
const LAST_CHOICE = 'lastExecutable';
/** The keys that all generated configurations share. */
const COMMON = { type: DEBUG_TYPE, request: 'launch', console: 'integratedTerminal', skipLibraries: true };

const LARGEST_LIST = 64 * 1024 * 1024;

type Folder = vscode.WorkspaceFolder | undefined;

/** Makes F5 work with no launch.json, and gives a configuration the GDB of the settings if it names none. */
export function registerConfigurations(workspaceState: vscode.Memento): vscode.Disposable {
  const { Dynamic } = vscode.DebugConfigurationProviderTriggerKind;
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      { provideDebugConfigurations: configurationsFor },
      Dynamic,
    ),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      provideDebugConfigurations: (folder) => firstLaunchJson(folder, workspaceState),
      async resolveDebugConfiguration(folder, given) {
        const configuration = given.request ? given : await configurationForF5(folder, workspaceState);
        // Also remember a program that was picked from the editor's own list.
        if (isAbsolute(String(configuration?.program)))
          await workspaceState.update(LAST_CHOICE, configuration?.program);
        if (!configuration || GDB_KEYS.some((key) => configuration[key])) return configuration;
        return { ...configuration, gdbPath: gdbPathSetting(folder) };
      },
    }),
  );
}

/** Builds the file and returns a configuration for it. Undefined if the build fails. */
export async function configurationForFile(source: string): Promise<vscode.DebugConfiguration | undefined> {
  const program = await vscode.commands.executeCommand<string | undefined>(BUILD_FILE, { source });
  return program ? { ...COMMON, name: basename(source), program, cwd: dirname(source) } : undefined;
}

async function configurationForF5(
  folder: Folder,
  workspaceState: vscode.Memento,
): Promise<vscode.DebugConfiguration | undefined> {
  const active = vscode.window.activeTextEditor?.document.fileName;
  const project = await projectAround(active, folder);
  const source = !project && active && canBuild(active) ? active : undefined;
  const executables = folder ? await configurationsFor(folder) : [];
  if (source && (executables.length === 0 || (await isOnlySource(source)))) return configurationForFile(source);
  if (executables.length === 0) {
    const build = {
      'CMakeLists.txt': 'cmake -B build -DCMAKE_BUILD_TYPE=Debug && cmake --build build',
      'Cargo.toml': 'cargo build',
    }[project ?? ''];
    void vscode.window.showErrorMessage(
      project
        ? `This project has no executable yet. Build it first${build ? `: ${build}` : '.'}`
        : 'Open a C, C++, Rust or Fortran file, or a folder that has an executable.',
    );
    return undefined;
  }
  const known = source ? undefined : likeliest(executables, workspaceState);
  if (known) return known;
  const items = [
    ...(source ? [{ label: `Build and debug ${basename(source)}`, choose: () => configurationForFile(source) }] : []),
    ...executables.map((configuration) => ({ label: configuration.name, choose: () => configuration })),
  ];
  const placeHolder = source
    ? 'Newest first'
    : 'Newest first. F5 will remember it, and "Select and Start Debugging" changes it.';
  return (await vscode.window.showQuickPick(items, { title: 'Debug an Executable', placeHolder }))?.choose();
}

/** The only executable, or else the one that was chosen last. */
function likeliest(
  executables: vscode.DebugConfiguration[],
  workspaceState: vscode.Memento,
): vscode.DebugConfiguration | undefined {
  return executables.find(({ program }) => executables.length === 1 || program === workspaceState.get(LAST_CHOICE));
}

/** The name of the build file nearest to a source, within its workspace folder. */
async function projectAround(source: string | undefined, folder: Folder): Promise<string | undefined> {
  const root = folder?.uri.fsPath;
  if (!root) return undefined;
  for (let at = source?.startsWith(`${root}/`) ? dirname(source) : root; ; at = dirname(at)) {
    const names = await readdir(at).catch((): string[] => []);
    const found = PROJECT_FILES.find((name) => names.includes(name));
    if (found || at === root) return found;
  }
}

async function isOnlySource(source: string): Promise<boolean> {
  return (await readdir(dirname(source))).filter(canBuild).length === 1;
}

/** For "create a launch.json file". With no executable, it builds whichever file is open. */
async function firstLaunchJson(folder: Folder, workspaceState: vscode.Memento): Promise<vscode.DebugConfiguration[]> {
  const executables = await configurationsFor(folder);
  const found = likeliest(executables, workspaceState) ?? executables[0];
  const program = found
    ? `\${workspaceFolder}/${relative(folder?.uri.fsPath ?? '', String(found.program))}`
    : '${command:buildFile}';
  const { type, request, ...rest } = COMMON;
  return [
    {
      type,
      request,
      name: found?.name ?? 'Build and debug the open file',
      program,
      args: [],
      cwd: '${workspaceFolder}',
      ...rest,
    },
  ];
}

async function configurationsFor(folder: vscode.WorkspaceFolder | undefined): Promise<vscode.DebugConfiguration[]> {
  const files = await vscode.workspace.findFiles(
    folder ? new vscode.RelativePattern(folder, '**') : '**',
    UNSEARCHED,
    MOST_FILES,
  );
  const found: { uri: vscode.Uri; built: number }[] = [];
  for (const uri of files.filter(
    ({ path }) => EXECUTABLE_NAME.test(basename(path)) && !/\.so\b/.test(basename(path)),
  )) {
    const built = await buildTimeOf(uri.fsPath).catch(() => undefined);
    if (built !== undefined) found.push({ uri, built });
  }
  return found
    .sort((a, b) => b.built - a.built)
    .map(({ uri }) => ({
      ...COMMON,
      name: vscode.workspace.asRelativePath(uri),
      program: uri.fsPath,
      cwd: vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath,
    }));
}

/** Undefined unless the file is an ELF executable. */
async function buildTimeOf(path: string): Promise<number | undefined> {
  const stats = await stat(path);
  if (!stats.isFile() || !(stats.mode & 0o111)) return undefined;
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  return buffer.toString('latin1') === '\x7fELF' ? stats.mtimeMs : undefined;
}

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
