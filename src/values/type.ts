import type { Frame } from '../debugger/frame.ts';
import { GdbError, unlessRefused } from '../mi/errors.ts';
import type { Language, Shape } from './languages/language.ts';

/** The least that `max-value-size` can be. */
const SMALLEST_LIMIT = 16;

export interface Type extends Shape {
  /** As the program spells it, or as a type printer does. */
  name: string;
  /** Past any type printer, which may give one name to many types. */
  rawName: string;
  /** In bytes; 0 where GDB does not know. */
  size: number;
}

/** The type of an expression, which is not evaluated. Pass the type's raw `name` where it is known, to save a command. */
export async function typeOf(frame: Frame, language: Language, expression: string, name?: string): Promise<Type> {
  const rawName = name ?? (await rawTypeName(frame, expression));
  const measure = async (): Promise<Type> => {
    const [printed, definition, size] = await Promise.all([
      frame.console(`whatis (${expression})`),
      frame.console(`ptype/rmt (${expression})`),
      unlessRefused(frame.console(`output/d sizeof(${expression})`)),
    ]);
    // In C these are typedefs of plain integers, and only their names say that they hold text.
    const wideCharacter = /^(?:(?:const|volatile) )*(wchar_t|char16_t|char32_t)$/.exec(rawName)?.[1];
    const shape = language.parseType(wideCharacter ?? withoutLabel(definition));
    const isSigned =
      shape.kind === 'character' ? (shape.isSigned ?? (await isSignedHere(frame, shape))) : shape.isSigned;
    return {
      ...shape,
      isSigned,
      name: withoutLabel(printed),
      rawName,
      size: await fullSize(frame, expression, shape, parseInt(size ?? '') || 0),
    };
  };
  if (!isUniqueTypeName(rawName)) return measure();
  // In other languages, the shape of a type can depend on the value.
  const isFixed = language.name === 'c' || /^([a-z\d]+|(integer|real|logical)\(kind=\d+\))$/.test(rawName);
  return isFixed ? frame.rememberInFunction(`type ${rawName}`, measure) : frame.remember(`type ${rawName}`, measure);
}

export async function rawTypeName(frame: Frame, expression: string): Promise<string> {
  return withoutLabel(await frame.console(`whatis/r (${expression})`));
}

/**
 * GDB's `sizeof` is an `int`, so it wraps at 2 GiB. Its refusal of too large a value has the true size, and an array
 * of more elements than the limit has bytes is always refused, with nothing read.
 */
async function fullSize(
  frame: Frame,
  expression: string,
  { kind, isReference }: Shape,
  wrapped: number,
): Promise<number> {
  if (kind !== 'array' && kind !== 'struct') return wrapped;
  const copies = SMALLEST_LIMIT + 1;
  const refusal = await frame
    .console(`with max-value-size ${SMALLEST_LIMIT} -- whatis (${isReference ? '*&' : ''}(${expression}))@${copies}`)
    .catch((error: unknown) => {
      if (error instanceof GdbError) return error.message;
      throw error;
    });
  const size = Number(/requires (\d+) bytes/.exec(refusal)?.[1]) / copies;
  return (size - wrapped) % 2 ** 32 === 0 ? size : wrapped;
}

/** A printer can take a typedef of a scalar, where it could not take the scalar. */
export function isTypedef({ rawName, resolvedName }: Type): boolean {
  const [spelled, resolved] = [rawName, resolvedName].map((name) => name.replace(/\b(const|volatile)\b| /g, ''));
  return spelled !== resolved;
}

/** Unnamed types all print alike, and so can arrays whose length is set at run time. */
export function isUniqueTypeName(name: string): boolean {
  return !/\{\.\.\.\}|variable length|^<|character\*\(/.test(name);
}

/** With `print object` on, GDB puts a pointer's dynamic type first, in a comment. */
function withoutLabel(text: string): string {
  return text.replace(/^type = (\/\* real type = .* \*\/\n)?/, '').trimEnd();
}

/** Whether `char` and `wchar_t` are signed is up to the target. */
function isSignedHere(frame: Frame, { resolvedName }: Shape): Promise<boolean> {
  return frame.cache.rememberAcrossStops(`sign ${resolvedName}`, async () => {
    return (await unlessRefused(frame.console(`output/d (${resolvedName})-1 < 0`))) !== '0';
  });
}
