// The parts that configuration schemas are made of. Each one's own error says what it expects.
import * as z from 'zod/mini';

export const text = (): z.ZodMiniString => z.string('a string');
export const nonEmpty = (what: string): z.ZodMiniString => text().check(z.minLength(1, what));
export const textList = (): z.ZodMiniArray<z.ZodMiniString> => z.array(text(), 'an array of strings');
export const bool = (): z.ZodMiniBoolean => z.boolean('true or false');

/** A whole number, or its digits: a variable such as `${command:pickProcess}` can only stand in a string. */
export function whole(what: string): z.ZodMiniType<number> {
  const number = z.int(what).check(z.nonnegative(what));
  const toNumber = (given: number | string): unknown => (/^\s*\d+\s*$/.test(String(given)) ? Number(given) : given);
  return z.pipe(z.pipe(z.union([z.int(), text()], what), z.transform(toNumber)), number);
}

export const commandList = (): z.ZodMiniType<Command[]> =>
  z.array(
    z.union(
      [text(), z.looseObject({ text: text(), ignoreFailures: z.optional(bool()) })],
      'a command, or an object with its "text"',
    ),
    'an array of commands',
  );

export type Command = string | { text: string; ignoreFailures?: boolean };

export function described<Schema extends z.ZodMiniType>(description: string, schema: Schema): Schema {
  z.globalRegistry.add(schema, { description });
  return schema;
}

/** Its error adds the key and what was found. */
export function validate<Schema extends z.ZodMiniType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = z.safeParse(schema, input, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message, input: found }) => {
    const key = path.join('.') || 'configuration';
    return `"${key}" must be ${message}, but it is ${found === undefined ? 'missing' : JSON.stringify(found)}`;
  });
  throw invalid(problems.join('; '));
}

export function invalid(problem: string): Error {
  return new Error(`In the launch configuration, ${problem}.`);
}
