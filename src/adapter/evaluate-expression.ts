import type { DebugProtocol } from '@vscode/debugprotocol';
import { evaluate } from '../values/evaluate.ts';
import { describe } from '../values/rows/describe.ts';
import type { Body } from './family.ts';
import type { Session } from './session.ts';
import { toVariable } from './to-variable.ts';

export type Result = Body<DebugProtocol.EvaluateResponse>;

export async function evaluateExpression(session: Session, args: DebugProtocol.EvaluateArguments): Promise<Result> {
  const { expression, frameId, context } = args;
  const { value } = await evaluate(session.frame(frameId), expression, context === 'hover' ? 'refused' : 'allowed');
  const variable = toVariable(session, await describe(expression, value));
  const { value: result, type, variablesReference, indexedVariables, memoryReference } = variable;
  return { result, type, variablesReference, indexedVariables, memoryReference };
}
