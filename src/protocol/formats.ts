export const SET_FORMAT_REQUEST = 'giantword/setFormat';

export const NUMBER_FORMATS = ['natural', 'hex', 'decimal', 'binary', 'octal', 'character'] as const;

/** How integers are shown. `natural` is GDB's own way: an enum by its name, a `char` with its number. */
export type NumberFormat = (typeof NUMBER_FORMATS)[number];

export interface SetFormatArguments {
  /** Without it, `expression` goes back to the format of its parent, or of all values. */
  format?: NumberFormat;
  /** A variable's `evaluateName`. Without it, the format is for all values. */
  expression?: string;
}
