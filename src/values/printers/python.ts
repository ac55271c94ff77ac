// The adapter's end of bridge.py.
import type { Frame } from '../../debugger/frame.ts';
import { DeadlineError, uncancellable } from '../../mi/cancellation.ts';
import { withSettings } from '../../mi/command.ts';
import { GdbError, unlessRefused } from '../../mi/errors.ts';
import type { Gdb } from '../../mi/gdb.ts';
import { READ_ONLY, Value } from '../value.ts';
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
  measure_locals(): [name: string, typeName: string, address: string | null, text: string | null][];
  count_more(handle: number): PrintedChildren;
  list_children(handle: number, start: number, count: number, textLimit: number): (Item & { name: string })[];
  run_command(command: string, typeName: string): string;
  pointer_to_template_argument(container: string, pointer: string): string;
  shadowed_variable(name: string, depth: number): string;
  file_variables(): string[];
}

const loaded = new WeakMap<Gdb, Map<string, Promise<boolean>>>();

/** Makes `source` the module `giantword_NAME` of GDB's Python, once. False where there is no Python. */
function load(gdb: Gdb, name: string, source: string): Promise<boolean> {
  const module = `giantword_${name}`;
  const modules = loaded.get(gdb) ?? new Map<string, Promise<boolean>>();
  let answer = modules.get(module);
  if (!answer) {
    const created = `__import__("sys").modules.setdefault("${module}", __import__("types").ModuleType("${module}"))`;
    const command = `python exec(compile(${JSON.stringify(source)}, "<${module}>", "exec"), vars(${created}))`;
    answer = uncancellable(() => unlessRefused(gdb.console(command))).then((text) => text !== undefined);
    loaded.set(gdb, modules.set(module, answer));
  }
  return answer;
}

/** Whether this GDB has Python. The first call loads the bridge. */
export function hasPython({ gdb }: Frame): Promise<boolean> {
  return load(gdb, 'bridge', bridge);
}

type Functions<Module> = Record<keyof Module, (...args: never[]) => unknown>;

type Caller<Module extends Functions<Module>> = <Name extends keyof Module & string>(
  frame: Frame,
  name: Name,
  args: Parameters<Module[Name]>,
  options?: { settings?: string[]; timeLimitMs?: number },
) => Promise<ReturnType<Module[Name]>>;

/** The way to call the functions of a Python module of ours, which may import the bridge. */
export function pythonModule<Module extends Functions<Module>>(module: string, source: string): Caller<Module> {
  return async (frame, name, args, { settings = [], timeLimitMs } = {}) => {
    const isLoaded = (await hasPython(frame)) && (await load(frame.gdb, module, source));
    if (!isLoaded) throw new GdbError('This needs a GDB with Python.');
    // GDB makes a system call for each byte of a command, so this is kept short.
    const call = `python _giantword(${[`${module}.${name}`, ...args].map(toPython).join()})`;
    const text = await frame.console(withSettings(settings, call), { timeLimitMs });
    const reply = JSON.parse(text.slice(text.trimEnd().lastIndexOf('\n'))) as { result: never; error?: string };
    if (reply.error !== undefined) throw new GdbError(reply.error);
    return reply.result;
  };
}

function toPython(scalar: unknown): string {
  if (typeof scalar === 'boolean') return scalar ? 'True' : 'False';
  return scalar === null ? 'None' : JSON.stringify(scalar);
}

const callBridge = pythonModule<Bridge>('bridge', bridge);

/** Throws `GdbError` if the printer fails or takes too long, or if there is no Python. */
export function callPython<Name extends keyof Bridge>(
  frame: Frame,
  name: Name,
  args: Parameters<Bridge[Name]>,
  readOnly = false,
): Promise<ReturnType<Bridge[Name]>> {
  const options = { settings: readOnly ? READ_ONLY : [], timeLimitMs: TIME_LIMIT_MS };
  return callBridge(frame, name, args, options).catch((error: unknown) => {
    throw error instanceof DeadlineError ? new GdbError('its pretty printer took too long') : error;
  });
}

/** `pointer`, cast to point at the container's first template argument. */
export async function pointerToTemplateArgument(container: Value, pointer: Value): Promise<Value> {
  const { frame, expression } = container;
  return Value.of(frame, await callPython(frame, 'pointer_to_template_argument', [expression, pointer.expression]));
}
