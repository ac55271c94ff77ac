import type { Frame } from '../../debugger/frame.ts';
import { messageOf } from '../../format/errors.ts';
import { formatAddress } from '../../format/numbers.ts';
import type { Span } from '../../memory/span.ts';
import { GdbError } from '../../mi/errors.ts';
import { hasEffects } from '../effects.ts';
import { languageOf } from '../languages/language-of.ts';
import { Value } from '../value.ts';
import type { Mark } from './mark.ts';
import { outermost, Parts } from './parts.ts';

/** The parts that a value of the type would have at `start`. */
export async function overlayMarks(frame: Frame, typeName: string, start: bigint, range: Span): Promise<Mark[]> {
  const value = await frame.remember(`overlay ${start} ${typeName}`, () => valueOfType(frame, typeName, start));
  const parts = new Parts(range, typeName);
  await parts.addValue(value, outermost(start));
  return parts.marks;
}

async function valueOfType(frame: Frame, typeName: string, start: bigint): Promise<Value> {
  const address = BigInt.asUintN(64, start);
  const at = formatAddress(address);
  const { name } = await languageOf(frame);
  const expression = name === 'rust' ? `*(${at} as *mut ${typeName})` : `{${typeName}} ${at}`;
  try {
    if (name === 'fortran') throw new GdbError('GDB has no casts in Fortran.');
    const value = (await hasEffects(frame, expression)) ? undefined : await Value.of(frame, expression);
    if (value?.address !== address) throw new GdbError('It is not a type.');
    if (!value.type.size || value.type.kind === 'void') throw new GdbError('It has no size.');
    return value;
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    // GDB would quote the expression around the type, which the user never wrote.
    const reason = messageOf(error).replace(/^.*syntax error.*/is, 'It is not a type.');
    throw new Error(`Cannot view memory as ${typeName}: ${reason}`, { cause: error });
  }
}
