// GDB's variable objects list a struct's members and an array's elements in one go. None outlives the question asked.
import type { Frame } from '../debugger/frame.ts';
import { uncancellable } from '../mi/cancellation.ts';
import type { MiVariableObject } from '../mi/schema.ts';
import type { Value } from './value.ts';

export type Member =
  | { role: 'field'; name: string; typeName: string }
  | { role: 'base'; typeName: string }
  | { role: 'anonymous'; typeName: string; members: Member[] };

let nextName = 1;

/** Base classes first, then the rest in their declared order. */
export function listMembers({ frame, expression }: Value): Promise<Member[]> {
  return withVariableObject(frame, expression, (name) => membersOf(frame, name));
}

/** Each element as GDB prints it. Keep `slice` short: GDB builds every child, whichever are asked for. */
export function listElementTexts(frame: Frame, slice: string): Promise<string[]> {
  return withVariableObject(frame, slice, async (name) => {
    const { children = [] } = await frame.send('-var-list-children', ['--all-values', name]);
    return children.map(({ value = '' }) => value);
  });
}

async function withVariableObject<T>(frame: Frame, expression: string, use: (name: string) => Promise<T>): Promise<T> {
  const name = `giantword${nextName++}`;
  const created = frame.send('-var-create', [name, '*', expression]);
  try {
    const [, result] = await Promise.all([created, use(name)]);
    return result;
  } finally {
    uncancellable(() => frame.gdb.send('-var-delete', [name])).catch(() => undefined);
  }
}

/** In C++, GDB groups fields under `public`, `protected` and `private`, and what stands beside those is a base. */
async function membersOf(frame: Frame, name: string, inAccessGroup = false): Promise<Member[]> {
  const { children = [] } = await frame.send('-var-list-children', ['--no-values', name]);
  const members = await Promise.all(
    children.map(async (child: MiVariableObject): Promise<Member[]> => {
      const { exp = '', type: typeName } = child;
      if (typeName === undefined) return membersOf(frame, child.name, true);
      if (exp.startsWith('<anonymous'))
        return [{ role: 'anonymous', typeName, members: await membersOf(frame, child.name) }];
      return [!inAccessGroup && exp === typeName ? { role: 'base', typeName } : { role: 'field', name: exp, typeName }];
    }),
  );
  return members.flat();
}
