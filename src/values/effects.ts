import type { Frame } from '../debugger/frame.ts';
import { withSettings } from '../mi/command.ts';
import { GdbError, unlessRefused } from '../mi/errors.ts';
import { languageOf } from './languages/language-of.ts';
import { READ_ONLY } from './value.ts';

const LITERALS = /"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/g;
const ASSIGNMENT = /(?<![=!<>]|\.\.)=(?!=)|<<=|>>=|\+\+|--/;
/** A convenience function can do anything, as `$_shell` does, unless it is one of GDB's that only look. */
const FOREIGN_CALL =
  /\$(?!_(isvoid|strlen|streq|memeq|regex|as_string|creal|cimag|(any_)?caller_\w+|gdb_\w+)\b)\w+[\s)]*\(/;
const FORBIDDEN = /may-call-functions|Writing to memory is not allowed/;
const UNTYPED_XMETHOD = /Xmethod is missing return type/;

/**
 * Whether evaluating an expression would store or call, found out without doing either. Throws if GDB cannot read it.
 * A store to a register shows only in the text; a call need not show there at all, as with an overloaded operator.
 */
export async function hasEffects(frame: Frame, expression: string): Promise<boolean> {
  const [language, expanded] = await Promise.all([
    languageOf(frame),
    unlessRefused(frame.console(`macro expand ${expression}`)),
  ]);
  const code = `${expression} ${expanded ?? ''}`.replace(LITERALS, '""');
  // In Fortran, `/=` compares.
  if (ASSIGNMENT.test(language.name === 'fortran' ? code.replaceAll('/=', '') : code)) return true;
  if (FOREIGN_CALL.test(code)) return true;

  const [typed, probed] = await Promise.allSettled([
    // Unwrapped, so that an error quotes the user's own text, and so that `a) + (b` is one.
    frame.console(withSettings(READ_ONLY, `whatis ${expression}`)),
    // This evaluates all that leads to the value, without fetching a value that may be huge.
    frame.console(withSettings(READ_ONLY, `output $_isvoid((${expression}))`)),
  ]);
  if ([typed, probed].some((result) => result.status === 'rejected' && FORBIDDEN.test(String(result.reason)))) {
    return true;
  }
  if (typed.status === 'rejected' && UNTYPED_XMETHOD.test(String(typed.reason))) return true;
  if (typed.status === 'rejected') throw typed.reason;
  return false;
}

/**
 * What `whatis` says, which evaluates nothing. Throws if GDB cannot read the expression. Empty where only running a
 * script can tell: GDB takes every convenience function to give an `int`, and an xmethod need not state its type.
 */
export async function foreseenType(frame: Frame, expression: string): Promise<string> {
  try {
    return await frame.console(`whatis ${expression}`);
  } catch (error) {
    if (!(error instanceof GdbError) || /syntax error|^Junk|^No symbol/.test(error.message)) throw error;
    if (UNTYPED_XMETHOD.test(error.message) || FOREIGN_CALL.test(expression)) return '';
    throw error;
  }
}
