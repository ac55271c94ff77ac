import { messageOf } from '../../format/errors.ts';
import { GdbError } from '../../mi/gdb.ts';

/** One line of a variables tree. */
export interface Row {
  name: string;
  text: string;
  typeName?: string;
  /** Evaluates to this row's value. */
  expression?: string;
  /** Where its bytes are; for a pointer, where it points. */
  address?: bigint;
  children?: Children;
}

/** Nothing is fetched until it is asked for. */
export interface Children {
  named?: () => Promise<Row[]>;
  indexed?: { count: number; page: (start: number, count: number) => Promise<Row[]> };
}

/** A value that GDB cannot give marks its own row, and spoils no other. */
export async function rowOrProblem(name: string, build: () => Promise<Row>): Promise<Row> {
  try {
    return await build();
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    return { name, text: `<${messageOf(error)}>` };
  }
}
