import type { DebugProtocol } from '@vscode/debugprotocol';
import { complete } from '../../console/complete.ts';
import { evaluateExpression, type Result } from '../evaluate-expression.ts';
import type { Body, Family } from '../family.ts';
import { ConsoleEntry } from '../repl.ts';

export const debugConsole: Family = {
  capabilities: {
    supportsEvaluateForHovers: true,
    supportsCompletionsRequest: true,
    completionTriggerCharacters: ['.', '>', '$'],
  },
  handlers: {
    evaluate(session, args: DebugProtocol.EvaluateArguments): Promise<Result> {
      return args.context === 'repl' ? new ConsoleEntry(session, args).run() : evaluateExpression(session, args);
    },

    async completions(
      session,
      { text, line, column, frameId }: DebugProtocol.CompletionsArguments,
    ): Promise<Body<DebugProtocol.CompletionsResponse>> {
      const { client } = session;
      const lines = text.split('\n').slice(0, line === undefined ? 1 : client.fromClientLine(line));
      const typed = (lines.pop() ?? '').slice(0, column - client.firstColumn);
      const cursor = [...lines, typed].join('\n').length + client.firstColumn;
      const completions = await complete(session.consoleFrame(frameId), typed);
      return {
        targets: completions.map(({ text: label, kind, replaces }) => ({
          label,
          type: kind,
          start: cursor - replaces,
          length: replaces,
        })),
      };
    },
  },
};
