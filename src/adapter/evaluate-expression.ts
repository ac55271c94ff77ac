import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Frame } from '../debugger/frame.ts';
import type { NumberFormat } from '../protocol/formats.ts';
import { evaluate } from '../values/evaluate.ts';
import { collapseBrackets } from '../values/languages/language.ts';
import { describe } from '../values/rows/describe.ts';
import { formatOf } from '../values/rows/row.ts';
import { copyValue } from '../values/whole/copy.ts';
import type { Body } from './family.ts';
import type { Session } from './session.ts';
import { detailsOf, requestedFormat } from './to-variable.ts';

export type Result = Body<DebugProtocol.EvaluateResponse>;

/** A name of the program's, as opposed to a `$variable` or a member of one. */
const PROGRAM_NAME = /(?<![$\w.])[A-Za-z_]/;

export async function evaluateExpression(session: Session, args: DebugProtocol.EvaluateArguments): Promise<Result> {
  const { expression, context } = args;
  const frame = frameFor(session, args);
  const readOnly = context === 'hover';
  const { value, format, hadEffects } = await evaluate(frame, expression, readOnly ? 'refused' : 'allowed');
  // A watch is evaluated again at every refresh, so its effects must not cause one.
  if (hadEffects && context === 'repl') session.debugger.noteChange();

  const pinned = format ?? session.formats.for(value.expression) ?? sizeFormat(args);
  const style = { choices: session.formats, pinned, requested: requestedFormat(args.format), readOnly };
  if (context === 'clipboard') return { result: await copyValue(value, formatOf(style)), variablesReference: 0 };
  const row = await describe(expression, value, style);
  return { result: row.text, ...detailsOf(session, frame, row) };
}

/** Memory viewers ask for `sizeof(x)` and read the answer as decimal, whatever format the user has for all values. */
function sizeFormat({ expression, format }: DebugProtocol.EvaluateArguments): NumberFormat | undefined {
  return !format?.hex && collapseBrackets(expression).replace(/\s/g, '') === 'sizeof()' ? 'decimal' : undefined;
}

/** `$_exitcode` outlives the program. Its variables do not, though GDB would show their values from the file. */
function frameFor(session: Session, { expression, frameId }: DebugProtocol.EvaluateArguments): Frame {
  const needsNoProgram = session.debugger.run.status === 'ended' && !PROGRAM_NAME.test(expression);
  return needsNoProgram ? session.debugger.frameOrGlobal() : session.frame(frameId);
}
