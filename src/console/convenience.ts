import type { Frame } from '../debugger/frame.ts';
import { withSettings } from '../mi/command.ts';
import { PRIVATE_PREFIX } from '../values/scopes.ts';

/** The output of `show convenience` without our own variables. An entry may run over several lines. */
export function withoutPrivateVariables(listing: string): string {
  return listing
    .split(/^(?=\$)/m)
    .filter((entry) => !entry.startsWith(PRIVATE_PREFIX))
    .join('');
}

export async function listConvenienceNames(frame: Frame): Promise<{ name: string; isFunction: boolean }[]> {
  const listing = await frame.console(withSettings(['print elements 1', 'print max-depth 0'], 'show convenience'));
  const entries = withoutPrivateVariables(listing).matchAll(/^(\$\w+) = (<internal function)?/gm);
  return Array.from(entries, ([, name = '', functionMark]) => ({ name, isFunction: functionMark !== undefined }));
}
