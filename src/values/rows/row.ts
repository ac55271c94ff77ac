import { GdbError } from '../../mi/errors.ts';
import type { NumberFormat } from '../../protocol/formats.ts';
import type { FormatChoices } from '../format-choices.ts';
import type { Value } from '../value.ts';

/** One line of a variables tree. */
export interface Row {
  name: string;
  text: string;
  typeName?: string;
  /** Evaluates to this row's value. */
  expression?: string;
  /** Where its bytes are; for a pointer or a container, where its contents are. */
  address?: bigint;
  children?: Children;
  /** This row afresh, after a write or in the format that a request asks for. */
  again?: (requested: NumberFormat | undefined) => Promise<Row>;
}

/** Nothing is fetched until it is asked for. */
export interface Children {
  named?: () => Promise<Row[]>;
  indexed?: { count: number; page: (start: number, count: number) => Promise<Row[]> };
}

/** How a row is to be shown. Its children inherit this. */
export interface Style {
  choices: FormatChoices;
  /** Chosen for this row or an ancestor, by a suffix or a menu. */
  pinned?: NumberFormat;
  /** By the request's own `format`. */
  requested?: NumberFormat;
  /** Showing it must not call into the program or store to it, as in a hover. */
  readOnly?: boolean;
}

/** The part of a row that depends on what kind of value it shows. */
export type Face = Pick<Row, 'text' | 'children' | 'address'>;

export interface DescribeOptions {
  /** Show its own fields, past any printer or container. */
  raw?: boolean;
  /** It stands for a base class, so it is not to be taken for the whole object. */
  asBase?: boolean;
}

/** Makes the row of any value. Those who make children are handed it, since it is what calls them. */
export type Describe = (name: string, value: Value, style: Style, options?: DescribeOptions) => Promise<Row>;

export function formatOf({ pinned, requested, choices }: Style): NumberFormat {
  return pinned ?? requested ?? choices.forAll;
}

export function restyled(style: Style, requested: NumberFormat | undefined): Style {
  return requested ? { ...style, requested } : style;
}

/** A row that only holds others. */
export function folder(name: string, text: string, style: Style, open: (style: Style) => Children): Row {
  const again = (requested?: NumberFormat): Promise<Row> =>
    Promise.resolve(folder(name, text, restyled(style, requested), open));
  return { name, text, children: open(style), again };
}

export function problemText(problem: string): string {
  return `<${problem}>`;
}

/** A value that GDB cannot give marks its own row, and spoils no other. */
export async function rowOrProblem(name: string, build: () => Promise<Row>): Promise<Row> {
  try {
    return await build();
  } catch (error) {
    if (!(error instanceof GdbError)) throw error;
    return { name, text: problemText(error.message) };
  }
}
