import { getSystemErrorMap } from 'node:util';

/** A system error in plain words, about the file that the user named. Any other error stays as it is. */
export function aboutFile(error: unknown, verb: 'read' | 'write', path: string): unknown {
  const [, reason] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
  return reason ? new Error(`Cannot ${verb} ${path}: ${reason}.`, { cause: error }) : error;
}
