import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Family } from '../family.ts';

export const symbols: Family = {
  handlers: {
    source(_, { source }: DebugProtocol.SourceArguments) {
      throw new Error(`The source file ${source?.path ?? 'of this frame'} is not on this machine.`);
    },
  },
};
