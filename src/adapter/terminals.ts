import { basename } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { fileURLToPath } from 'node:url';
import type { Config, LaunchConfig } from '../config/launch.ts';
import { borrowTerminal } from '../debugger/terminal/borrowed.ts';
import { openCapturedTerminal } from '../debugger/terminal/captured.ts';
import type { OpenTerminal } from '../debugger/terminal/terminal.ts';
import type { Client } from './client.ts';

/** The terminal that the configuration's `console` asks for. */
export function terminalFor(client: Client, config: Config): OpenTerminal {
  if (config.request === 'attach' || config.console === 'internalConsole') return debugConsole(client);
  if (client.features.supportsRunInTerminalRequest) return editorTerminal(client, config);
  client.print('console', `This editor cannot open the ${config.console}, so the program's output comes here.\n`);
  return debugConsole(client);
}

function debugConsole(client: Client): OpenTerminal {
  const decoder = new StringDecoder('utf8');
  return () => openCapturedTerminal((output) => client.print('stdout', decoder.write(output)));
}

function editorTerminal(client: Client, config: LaunchConfig): OpenTerminal {
  const runHolder = (socketPath: string): Promise<void> =>
    client.runInTerminal({
      kind: config.console === 'externalTerminal' ? 'external' : 'integrated',
      title: basename(config.program),
      cwd: '',
      args: [process.execPath, fileURLToPath(new URL('cli.js', import.meta.url)), 'hold-terminal', socketPath],
      env: process.versions.electron ? { ELECTRON_RUN_AS_NODE: '1' } : undefined,
    });
  return (signalProgram) => borrowTerminal(runHolder, signalProgram);
}
