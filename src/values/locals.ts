import type { Frame } from '../debugger/frame.ts';
import { unlessRefused } from '../mi/errors.ts';
import { languageOf } from './languages/language-of.ts';
import { callPython } from './printers/python.ts';
import { typeOf } from './type.ts';
import { Value } from './value.ts';

const NUMBERS = new Set(['integer', 'character', 'boolean', 'enum', 'float']);

export interface Local {
  name: string;
  isArgument: boolean;
  /** How many inner variables of the same name hide it. */
  depth: number;
  /** In GDB's list, which runs from the innermost block out. */
  position: number;
  /** Where that is known without asking GDB for this variable alone. */
  value?: Value;
  /** All that there is to show of it, for a number that no printer takes. */
  plainText?: string;
}

/** A frame's variables. This is most of the cost of a step, so where GDB has Python, one call measures them all. */
export function listLocals(frame: Frame): Promise<Local[]> {
  return frame.remember('locals', async () => {
    const [{ variables }, language, measured = []] = await Promise.all([
      frame.send('-stack-list-variables', ['--no-values']),
      languageOf(frame),
      unlessRefused(callPython(frame, 'measure_locals', [])),
    ]);
    const byName = new Map(measured.map(([name, ...rest]) => [name, rest]));
    const depths = new Map<string, number>();
    return Promise.all(
      variables.map(async ({ name, arg }, position) => {
        const depth = depths.get(name) ?? 0;
        depths.set(name, depth + 1);
        const local = { name, isArgument: arg !== undefined, depth, position };
        const [typeName, address, text] = (depth === 0 && !language.isArtificial(name) && byName.get(name)) || [];
        // In Rust and Fortran, all but a number needs GDB's parser to make sense of it.
        if (!typeName || (language.name !== 'c' && !text)) return local;
        const type = await unlessRefused(typeOf(frame, language, name, typeName));
        const plainText = type && NUMBERS.has(type.kind) ? (text ?? undefined) : undefined;
        const value = type && new Value(frame, language, name, type, address ? BigInt(address) : undefined);
        return { ...local, value, plainText };
      }),
    );
  });
}
