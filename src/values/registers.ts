import type { Frame } from '../debugger/frame.ts';

/** GDB has these on every architecture, whatever it calls them in its own list. */
const ALIASES = ['pc', 'sp', 'fp', 'ps'];
/** These say what GDB does with a register, not what kind it is. */
const BOOKKEEPING_GROUPS = ['all', 'save', 'restore'];

/** Whether an expression is a register, or a lane of one. */
export async function isRegister(frame: Frame, expression: string): Promise<boolean> {
  const name = /^\$(\w+)(\.\w+|\[\d+\])*$/.exec(expression)?.[1];
  if (!name) return false;
  return ALIASES.includes(name) || (await frame.send('-data-list-register-names'))['register-names'].includes(name);
}

/** The names of the registers in each of GDB's groups, such as `general`, `float` and `vector`. */
export async function registerGroups(frame: Frame): Promise<Map<string, string[]>> {
  const groups = new Map<string, string[]>();
  const table = await frame.console('maint print register-groups');
  for (const [, name = '', memberships = ''] of table.matchAll(/^ *(\w+)(?: +\d+){4} +\S+ +([a-z][\w,]*) *$/gm)) {
    for (const group of memberships.split(',')) {
      if (!BOOKKEEPING_GROUPS.includes(group)) groups.set(group, [...(groups.get(group) ?? []), name]);
    }
  }
  return groups;
}
