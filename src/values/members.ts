import type { Frame } from '../debugger/frame.ts';
import { inBackground } from '../mi/cancellation.ts';
import type { MiVariableObject } from '../mi/schema.ts';
import { quoteType } from './languages/c.ts';
import { operand } from './languages/language.ts';
import { Value } from './value.ts';

export type Member =
  | { role: 'field'; name: string; typeName: string }
  | { role: 'base'; typeName: string }
  | { role: 'anonymous'; typeName: string; members: Member[] };

let nextName = 1;

/** Base classes first, then the rest in their declared order. Of a Rust enum, the fields of its present variant. */
export async function listMembers({ frame, expression, type }: Value): Promise<Member[]> {
  // Only GDB's variable objects list members. None outlives the question asked.
  const name = `giantword${nextName++}`;
  try {
    const [, members] = await Promise.all([
      frame.send('-var-create', [name, '*', expression]),
      type.hasVariants ? variantMembers(frame, name) : membersOf(frame, name),
    ]);
    return members;
  } finally {
    inBackground(() => frame.gdb.send('-var-delete', [name]));
  }
}

export function baseOf(parent: Value, typeName: string): Promise<Value> {
  // A cast of the object itself would fetch all of it.
  const subject = operand(parent.expression);
  const name = quoteType(typeName);
  return Value.of(parent.frame, parent.address === undefined ? `(${name})${subject}` : `*(${name} *)&${subject}`);
}

async function childrenOf(frame: Frame, name: string): Promise<MiVariableObject[]> {
  return (await frame.send('-var-list-children', ['--no-values', name])).children ?? [];
}

/** The discriminant comes first, where there is one, and the variant last. */
async function variantMembers(frame: Frame, name: string): Promise<Member[]> {
  const variant = (await childrenOf(frame, name)).at(-1);
  return variant ? membersOf(frame, variant.name) : [];
}

/** In C++, GDB groups fields under `public`, `protected` and `private`, and what stands beside those is a base. */
async function membersOf(frame: Frame, name: string, inAccessGroup = false): Promise<Member[]> {
  const toMembers = async ({ name: child, exp = '', type: typeName }: MiVariableObject): Promise<Member[]> => {
    if (typeName === undefined) return membersOf(frame, child, true);
    if (exp.startsWith('<anonymous')) return [{ role: 'anonymous', typeName, members: await membersOf(frame, child) }];
    const isBase = !inAccessGroup && (exp === typeName || exp.includes('<'));
    return [isBase ? { role: 'base', typeName: exp } : { role: 'field', name: exp, typeName }];
  };
  return (await Promise.all((await childrenOf(frame, name)).map(toMembers))).flat();
}
