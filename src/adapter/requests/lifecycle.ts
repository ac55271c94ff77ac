import type { DebugProtocol } from '@vscode/debugprotocol';
import { parseLaunchConfig } from '../../config/launch.ts';
import type { Family } from '../family.ts';

export const lifecycle: Family = {
  capabilities: {
    supportsConfigurationDoneRequest: true,
    supportsRestartRequest: true,
    supportsTerminateRequest: true,
  },
  handlers: {
    async launch(session, args: DebugProtocol.LaunchRequestArguments) {
      if (session.hasProcess)
        throw new Error('A program is already being debugged. Restart it, or start a new session.');
      await session.launch(parseLaunchConfig(args));
    },

    configurationDone(session) {
      session.finishConfiguration();
    },

    async restart(session, args: DebugProtocol.RestartArguments) {
      const config = args.arguments ? parseLaunchConfig(args.arguments) : session.config;
      if (!config) throw new Error('There is nothing to restart: no program has been launched.');
      await session.launch(config).catch(async (error: unknown) => {
        await session.terminate();
        throw error;
      });
    },

    terminate: (session) => session.terminate(),
    disconnect: (session) => session.terminate(),
  },
};
