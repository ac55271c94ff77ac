// The adapter's end of bridge.py.
import type { Frame } from '../../debugger/frame.ts';
import { DeadlineError, uncancellable } from '../../mi/cancellation.ts';
import { GdbError, unlessRefused, type Gdb } from '../../mi/gdb.ts';
import { READ_ONLY, Value, withSettings } from '../value.ts';
import bridge from './bridge.py';

/** The bridge has limits of its own. This one is for a printer that is stuck where Python cannot interrupt it. */
const TIME_LIMIT_MS = 12_000;

/** Something that a printer returned: text of its own, text in the program's memory, or a value. */
export type Item =
  | { text: string; length: number; isString: boolean }
  | { address: string; length: number; unit: number }
  | { expression: string };

export interface PrintedChildren {
  handle: number;
  /** So far, unless complete. */
  count: number;
  isComplete: boolean;
  problem: string | null;
}

export interface Printed {
  hint: string | null;
  /** It is the standard library's, whose summaries are such as "std::tuple containing". */
  isStock: boolean;
  summary: Item;
  children?: PrintedChildren;
}

interface Bridge {
  run_printer(expression: string, typeName: string, skipStock: boolean, textLimit: number): Printed | null;
  count_more(handle: number): PrintedChildren;
  list_children(handle: number, start: number, count: number, textLimit: number): (Item & { name: string })[];
  run_command(command: string, typeName: string): string;
  pointer_to_template_argument(container: string, pointer: string): string;
  shadowed_variable(name: string, depth: number): string;
  file_variables(): string[];
}

const loaded = new WeakMap<Gdb, Promise<boolean>>();

/** Whether this GDB has Python. The first call loads the bridge, under one global name. */
export function hasPython({ gdb }: Frame): Promise<boolean> {
  let answer = loaded.get(gdb);
  if (!answer) {
    const load = `python _giantword = {"__name__": "giantword"}; exec(${JSON.stringify(bridge)}, _giantword)`;
    answer = uncancellable(() => unlessRefused(gdb.console(load))).then((text) => text !== undefined);
    loaded.set(gdb, answer);
  }
  return answer;
}

/** Throws `GdbError` if the printer fails or takes too long, or if there is no Python. */
export async function callPython<Name extends keyof Bridge>(
  frame: Frame,
  name: Name,
  args: Parameters<Bridge[Name]>,
  readOnly = false,
): Promise<ReturnType<Bridge[Name]>> {
  if (!(await hasPython(frame))) throw new GdbError('This needs a GDB with Python.');
  const call = `python _giantword["answer"]("${name}", ${JSON.stringify(JSON.stringify(args))})`;
  const text = await frame
    .console(withSettings(readOnly ? READ_ONLY : [], call), { timeLimitMs: TIME_LIMIT_MS })
    .catch((error: unknown) => {
      throw error instanceof DeadlineError ? new GdbError('its pretty printer took too long') : error;
    });
  const reply = JSON.parse(text.slice(text.trimEnd().lastIndexOf('\n'))) as { result: never; error?: string };
  if (reply.error !== undefined) throw new GdbError(reply.error);
  return reply.result;
}

/** `pointer`, cast to point at the container's first template argument. */
export async function pointerToTemplateArgument(container: Value, pointer: Value): Promise<Value> {
  const { frame, expression } = container;
  return Value.of(frame, await callPython(frame, 'pointer_to_template_argument', [expression, pointer.expression]));
}
