import { open, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { DEBUG_TYPE } from './adapter.ts';
import { gdbPathSetting } from './settings.ts';

const MOST_FILES = 20_000;
const UNSEARCHED = '{**/node_modules,**/.*,**/CMakeFiles,**/target/*/{build,deps,incremental}}/**';
/** A name with no extension, or one that executables have. */
const EXECUTABLE_NAME = /^[^.]+$|\.(out|elf|bin|exe|axf)$|\d$/;
const GDB_KEYS = ['gdbPath', 'miDebuggerPath', 'gdbpath', 'gdb'];

/** Makes F5 work with no launch.json, and gives a configuration the GDB of the settings if it names none. */
export function registerConfigurations(): vscode.Disposable {
  const { Dynamic } = vscode.DebugConfigurationProviderTriggerKind;
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      { provideDebugConfigurations: configurationsFor },
      Dynamic,
    ),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      async resolveDebugConfiguration(folder, given) {
        const configuration = given.request ? given : await askForExecutable(folder);
        if (!configuration || GDB_KEYS.some((key) => configuration[key])) return configuration;
        return { ...configuration, gdbPath: gdbPathSetting(folder) };
      },
    }),
  );
}

async function askForExecutable(
  folder: vscode.WorkspaceFolder | undefined,
): Promise<vscode.DebugConfiguration | undefined> {
  const configurations = await configurationsFor(folder);
  if (configurations.length === 0) {
    void vscode.window.showErrorMessage(
      'There is no executable in this workspace. Build one first, as in: gcc -g main.c',
    );
    return undefined;
  }
  const items = configurations.map((configuration) => ({ label: configuration.name, configuration }));
  return (await vscode.window.showQuickPick(items, { title: 'Debug an Executable', placeHolder: 'Newest first' }))
    ?.configuration;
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
      type: DEBUG_TYPE,
      request: 'launch',
      name: vscode.workspace.asRelativePath(uri),
      program: uri.fsPath,
      cwd: vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath,
      console: 'integratedTerminal',
    }));
}

/** Undefined for a file that is no compiled executable. */
async function buildTimeOf(path: string): Promise<number | undefined> {
  const stats = await stat(path);
  if (!stats.isFile() || !(stats.mode & 0o111)) return undefined;
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0).finally(() => file.close());
  return buffer.toString('latin1') === '\x7fELF' ? stats.mtimeMs : undefined;
}
