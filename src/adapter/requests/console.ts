import type { DebugProtocol } from '@vscode/debugprotocol';
import { classify } from '../../console/classify.ts';
import { runCommand } from '../../console/commands.ts';
import { runXx } from '../../console/xx.ts';
import { evaluateExpression, type Result } from '../evaluate-expression.ts';
import type { Family } from '../family.ts';
import type { Session } from '../session.ts';

export const debugConsole: Family = {
  capabilities: { supportsEvaluateForHovers: true },
  handlers: {
    evaluate(session, args: DebugProtocol.EvaluateArguments): Promise<Result> {
      return args.context === 'repl' ? runConsoleLine(session, args) : evaluateExpression(session, args);
    },
  },
};

async function runConsoleLine(session: Session, args: DebugProtocol.EvaluateArguments): Promise<Result> {
  const isStopped = session.debugger.run.status === 'stopped';
  const frame = isStopped ? session.frame(args.frameId) : session.debugger.frameOrGlobal();
  const { kind, text } = await classify(frame, args.expression);
  if (kind === 'expression') return evaluateExpression(session, { ...args, expression: text });
  const output = await (kind === 'xx' ? runXx(session.frame(args.frameId), text) : runCommand(frame, text));
  return { result: output.replace(/\n$/, ''), variablesReference: 0 };
}
