import type { DebugProtocol } from '@vscode/debugprotocol';
import { classify } from '../../console/classify.ts';
import { runCommand } from '../../console/commands.ts';
import { runXx } from '../../console/xx.ts';
import { evaluate } from '../../values/evaluate.ts';
import { describe } from '../../values/rows/describe.ts';
import type { Body, Family } from '../family.ts';
import type { Session } from '../session.ts';
import { toVariable } from '../to-variable.ts';

type Result = Body<DebugProtocol.EvaluateResponse>;

export const evaluation: Family = {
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

async function evaluateExpression(session: Session, args: DebugProtocol.EvaluateArguments): Promise<Result> {
  const { expression, frameId, context } = args;
  const { value } = await evaluate(session.frame(frameId), expression, context === 'hover' ? 'refused' : 'allowed');
  const variable = toVariable(session, await describe(expression, value));
  const { value: result, type, variablesReference, indexedVariables, memoryReference } = variable;
  return { result, type, variablesReference, indexedVariables, memoryReference };
}
