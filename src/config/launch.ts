import * as z from 'zod/mini';

// Each schema's own error says what it expects; `parseLaunchConfig` adds the key and what was found.
const text = (): z.ZodMiniString => z.string('a string');
const textList = (): z.ZodMiniArray<z.ZodMiniString> => z.array(text(), 'an array of strings');

function described<Schema extends z.ZodMiniType>(description: string, schema: Schema): Schema {
  z.globalRegistry.add(schema, { description });
  return schema;
}

/** The one source of validation, of the manifest's `configurationAttributes` and of docs/launch.md. */
export const launchSchema = z.object(
  {
    program: described(
      'The executable to debug. A relative path starts from `cwd`.',
      text().check(z.minLength(1, 'the path of an executable')),
    ),
    args: described(
      'The arguments. An array reaches the program exactly as written. A string goes through `/bin/sh`, so `< in.txt` works.',
      z._default(z.union([textList(), text()], 'an array of strings, or one string'), []),
    ),
    cwd: described("The program's working directory. Without it, the adapter's own.", z.optional(text())),
    env: described(
      "Variables to lay over the program's inherited environment; `null` unsets one. GDB itself does not see them.",
      z._default(z.record(text(), z.nullable(z.string('a string or null')), 'an object of names and values'), {}),
    ),
    console: described(
      "Where the program's terminal is shown. In the Debug Console its standard input is at end of file.",
      z._default(
        z.enum(
          ['internalConsole', 'integratedTerminal', 'externalTerminal'],
          '"internalConsole", "integratedTerminal" or "externalTerminal"',
        ),
        'internalConsole',
      ),
    ),
    stopOnEntry: described(
      '`true` stops in `main`, and `"instruction"` at the very first instruction.',
      z._default(z.union([z.boolean(), z.literal('instruction')], 'true, false or "instruction"'), false),
    ),
    gdbPath: described(
      'The GDB to run: a path, or a name on PATH.',
      z._default(text().check(z.minLength(1, 'the path or name of a GDB')), 'gdb'),
    ),
    gdbArgs: described('Further arguments for GDB, such as `--nx`.', z._default(textList(), [])),
    setupCommands: described(
      'GDB commands, console or MI, to run after the program is loaded and before it starts. One that fails stops the launch.',
      z._default(textList(), []),
    ),
  },
  'an object',
);

export type LaunchConfig = z.output<typeof launchSchema>;

export function parseLaunchConfig(input: unknown): LaunchConfig {
  const result = z.safeParse(launchSchema, input, { reportInput: true });
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message, input: found }) => {
    const key = z.core.toDotPath(path) || 'configuration';
    return `"${key}" must be ${message}, but it is ${found === undefined ? 'missing' : JSON.stringify(found)}`;
  });
  throw new Error(`In the launch configuration, ${problems.join('; ')}.`);
}
