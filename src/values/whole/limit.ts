import { countOf } from '../../format/numbers.ts';

/** The most that is copied or opened at once, in bytes of the value. */
export const LARGEST_WHOLE = 64 * 1024 * 1024;

/** Enough of a printer's own text to have all of it, or to know that it is too long. */
export const WHOLE = { textLimit: LARGEST_WHOLE + 1 };

export function assertSmall(expression: string, bytes: number): void {
  if (bytes <= LARGEST_WHOLE) return;
  throw new Error(
    `${expression} holds at least ${countOf(bytes, 'byte')}, and the limit for text is ${LARGEST_WHOLE / 2 ** 20} MiB. ` +
      'Export it instead: open it in the inspector, and choose Copy & Export, which has no limit.',
  );
}
