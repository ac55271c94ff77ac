// GDB's errors, and helpers for code that expects them.

export const RUNNING = 'The program is running. Pause it first.';

/** GDB refused a command. Unlike a deadline or a dead GDB, this is often an answer in itself. */
export class GdbError extends Error {
  constructor(
    message: string,
    /** What the command printed before it failed. */
    readonly text = '',
  ) {
    super(message);
  }
}

/** The answer, or undefined if GDB refused. Every other failure still throws. */
export async function unlessRefused<T>(answer: Promise<T>): Promise<T | undefined> {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof GdbError) return undefined;
    throw error;
  }
}

/** `unlessRefused` for synchronous work. */
export function ifAvailable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof GdbError) return undefined;
    throw error;
  }
}

export function isUnreadable(error: unknown): boolean {
  return error instanceof GdbError && error.message.startsWith('Cannot access memory');
}
