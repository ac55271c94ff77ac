import type { DebugProtocol } from '@vscode/debugprotocol';
import { parseConfig, type Config } from '../../config/launch.ts';
import type { Family } from '../family.ts';
import type { Session } from '../session.ts';

const begin =
  (request: Config['request']) =>
  async (session: Session, args: object): Promise<void> => {
    if (session.hasProcess) throw new Error('A program is already being debugged. Restart it, or start a new session.');
    await session.launch(parseConfig(request, args));
  };

export const lifecycle: Family = {
  capabilities: {
    supportsConfigurationDoneRequest: true,
    supportsRestartRequest: true,
    supportsTerminateRequest: true,
    supportTerminateDebuggee: true,
  },
  handlers: {
    launch: begin('launch'),
    attach: begin('attach'),

    configurationDone(session) {
      session.finishConfiguration();
    },

    async restart(session, args: DebugProtocol.RestartArguments) {
      const { config } = session;
      if (!config) throw new Error('There is nothing to restart: no program has been launched.');
      await session
        .launch(args.arguments ? parseConfig(config.request, args.arguments) : config)
        .catch(async (error: unknown) => {
          await session.terminate();
          throw error;
        });
    },

    terminate: (session) => session.terminate(true),
    disconnect: (session, args: DebugProtocol.DisconnectArguments) => session.terminate(args.terminateDebuggee),
  },
};
