import type { Frame } from '../debugger/frame.ts';
import { GdbError } from '../mi/gdb.ts';
import { Value, withSettings } from './value.ts';

/** Our convenience variables and functions start with this, and stay out of the user's sight. */
export const PRIVATE_PREFIX = '$_giantword';

const LITERALS = /"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/g;
const ASSIGNMENT = /(?<![=!<>/.])=(?!=)|<<=|>>=|\+\+|--/;
const SHELL_CALL = /\$_shell\b/;

export type Effects = 'allowed' | 'refused';

export interface Evaluation {
  value: Value;
  /** It stored something, or called something that may have. */
  hadEffects: boolean;
}

/** Turns what the user typed into a `Value`. Whatever effects it has happen exactly once, or are refused. */
export async function evaluate(frame: Frame, text: string, effects: Effects): Promise<Evaluation> {
  const expression = text.trim();
  if (!expression) throw new Error('There is no expression to evaluate.');
  try {
    if (!(await hasEffects(frame, expression))) return { value: await Value.of(frame, expression), hadEffects: false };
    if (effects === 'allowed') return { value: await evaluateOnce(frame, expression), hadEffects: true };
  } catch (error) {
    throw error instanceof GdbError ? new GdbError(`Cannot evaluate ${expression}: ${error.message}`) : error;
  }
  throw new Error(`${expression} would change the program or call into it. Evaluate it in the Debug Console.`);
}

/** Stores show in the text. Calls need not, as with an overloaded operator, so GDB is asked with calls forbidden. */
async function hasEffects(frame: Frame, expression: string): Promise<boolean> {
  const code = expression.replace(LITERALS, '""');
  if (ASSIGNMENT.test(code) || SHELL_CALL.test(code)) return true;
  const guards = ['may-call-functions off', 'may-write-memory off'];
  const [typed, probed] = await Promise.allSettled([
    // Unwrapped, so that an error quotes the user's own text, and so that `a) + (b` is one.
    frame.console(withSettings(guards, `whatis ${expression}`)),
    // This evaluates all that leads to the value, without fetching a value that may be huge.
    frame.console(withSettings(guards, `output &(${expression})`)),
  ]);
  const forbidden = /may-call-functions|Writing to memory is not allowed/;
  if ([typed, probed].some((result) => result.status === 'rejected' && forbidden.test(String(result.reason)))) {
    return true;
  }
  if (typed.status === 'rejected') throw typed.reason;
  return false;
}

/** Keeps the result in a convenience variable, so that looking into it repeats nothing. */
async function evaluateOnce(frame: Frame, expression: string): Promise<Value> {
  const variable = `${PRIVATE_PREFIX}${frame.cache.nextSerial()}`;
  // A copy of an array or of a reference's target would have no address, so those are kept by theirs.
  const staysInMemory = /[&\]]\s*$/.test(await frame.console(`whatis ${expression}`)) && !/^["{$]/.test(expression);
  try {
    await frame.console(`set variable ${variable} = ${staysInMemory ? '&' : ''}(${expression})`);
  } finally {
    frame.cache.forget();
  }
  return Value.of(frame, staysInMemory ? `*${variable}` : variable);
}
