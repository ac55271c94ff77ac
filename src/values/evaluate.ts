import type { Frame } from '../debugger/frame.ts';
import { parseAddress } from '../format/numbers.ts';
import { GdbError } from '../mi/errors.ts';
import type { NumberFormat } from '../protocol/formats.ts';
import { countedArray } from './counted.ts';
import { foreseenType, hasEffects } from './effects.ts';
import { splitSuffixes } from './suffixes.ts';
import { Value } from './value.ts';

/** Our convenience variables and functions start with this, and stay out of the user's sight. */
export const PRIVATE_PREFIX = '$_giantword';

export type Effects = 'allowed' | 'refused';

export interface Evaluation {
  value: Value;
  /** It stored something, or called something that may have. */
  hadEffects: boolean;
  /** What a suffix such as `,x` asked for. */
  format?: NumberFormat;
}

/** Turns what the user typed into a `Value`. Whatever effects it has happen exactly once, or are refused. */
export async function evaluate(frame: Frame, text: string, effects: Effects): Promise<Evaluation> {
  const address = parseAddress(text);
  const { expression, format, count } = splitSuffixes(
    address === undefined ? text : text.replace(/[\s_]/g, '').toLowerCase(),
  );
  if (!expression) throw new Error('There is no expression to evaluate.');
  try {
    const whole = await evaluatePlain(frame, expression, effects);
    if (count === undefined) return { ...whole, format };
    const counted = await evaluatePlain(frame, count, effects);
    const value = await countedArray(whole.value, counted.value);
    return { value, format, hadEffects: whole.hadEffects || counted.hadEffects };
  } catch (error) {
    throw error instanceof GdbError ? new GdbError(`Cannot evaluate ${text.trim()}: ${error.message}`) : error;
  }
}

async function evaluatePlain(frame: Frame, expression: string, effects: Effects): Promise<Evaluation> {
  if (!(await hasEffects(frame, expression))) return { value: await Value.of(frame, expression), hadEffects: false };
  if (effects === 'allowed') return { value: await evaluateOnce(frame, expression), hadEffects: true };
  throw new Error(`${expression} would change the program or call into it. Evaluate it in the Debug Console.`);
}

/** Keeps the result in a convenience variable, so that looking into it repeats nothing. */
async function evaluateOnce(frame: Frame, expression: string): Promise<Value> {
  const variable = `${PRIVATE_PREFIX}${frame.cache.nextSerial()}`;
  // A copy of an array or of a reference's target would have no address, so those are kept by theirs.
  const staysInMemory = !/^["{$]/.test(expression) && /[&\]]\s*$/.test(await foreseenType(frame, expression));
  try {
    await frame.console(`set variable ${variable} = ${staysInMemory ? '&' : ''}(${expression})`);
  } finally {
    frame.cache.forget();
  }
  return Value.of(frame, staysInMemory ? `*${variable}` : variable);
}

/** Stores what the user typed in a variable, a member or a register. */
export async function assign(frame: Frame, target: string, text: string): Promise<void> {
  // A character is shown as `65 'A'`, and may come back so.
  const source = text.trim().replace(/^(-?\d+) '.*'$/s, '$1');
  try {
    // Alone first, so that `1) + (2` cannot pass for an expression.
    await foreseenType(frame, source || '()');
    await frame.console(`set variable (${target}) = ${source}`);
  } catch (error) {
    throw error instanceof GdbError ? new GdbError(`Cannot set ${target} to ${text}: ${error.message}`) : error;
  }
}
