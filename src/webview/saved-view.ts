// What a view stores to survive a reload of the window. See "Saved views" in docs/inspector.md before changing it.
import * as z from 'zod/mini';
import { CELL_FORMATS, WORD_SIZES, type CellFormatName } from '../format/cells.ts';

const SAVED_VIEW_VERSION = 1;

const wholeNumber = z.string().check(z.regex(/^-?\d+$/));
const byteOrder = z.enum(['little', 'big']);

const place = z.object({
  expression: z.string(),
  /** The label of the reading that the user switched to. */
  reading: z.optional(z.string()),
  /** Set by hand. */
  length: z.optional(z.int().check(z.minimum(0))),
  /** The expression's address when the view was pinned. */
  pinned: z.optional(
    z.object({ address: z.string(), length: z.int(), type: z.string(), byteOrder, isDevice: z.optional(z.boolean()) }),
  ),
  /** From View as type. Its offset is from the value's start. */
  overlay: z.optional(z.object({ type: z.string(), offset: wholeNumber })),
  /** How far the top row is from the value's start. */
  scroll: z.optional(wholeNumber),
});

const options = z.object({
  wordSize: z.literal(WORD_SIZES),
  format: z.enum(Object.keys(CELL_FORMATS) as CellFormatName[]),
  /** Defaults to the target's. */
  byteOrder: z.optional(byteOrder),
  foldsZeros: z.boolean(),
  /** By default, names are shown if there are useful ones. */
  showsNames: z.optional(z.boolean()),
  /** By default, offsets replace addresses in a narrow panel. */
  showsOffsets: z.optional(z.boolean()),
  showsOptions: z.boolean(),
  /** The id of the open tool. */
  tool: z.optional(z.string()),
  toolSettings: z.record(z.string(), z.record(z.string(), z.string())),
});

const savedView = z.object({
  version: z.literal(SAVED_VIEW_VERSION),
  place,
  back: z.array(place),
  forward: z.array(place),
  options,
});

export type ViewPlace = z.infer<typeof place>;
export type Options = z.infer<typeof options>;
export type SavedView = z.infer<typeof savedView>;

export function newView(expression: string, tool?: string): SavedView {
  return {
    version: SAVED_VIEW_VERSION,
    place: { expression },
    back: [],
    forward: [],
    options: { wordSize: 8, format: 'hex', foldsZeros: false, showsOptions: false, tool, toolSettings: {} },
  };
}

/** Throws unless the whole view is valid, so that a partial view never overwrites the stored one. */
export function restoreView(stored: unknown): SavedView {
  const result = z.safeParse(savedView, stored);
  if (result.success) return result.data;
  const { version } = (stored ?? {}) as { version?: unknown };
  const cause =
    typeof version === 'number' && version > SAVED_VIEW_VERSION
      ? `was saved by a newer Giantword, in format ${version}`
      : `is damaged at "${result.error.issues[0]?.path.join('.')}"`;
  throw new Error(`This view ${cause}. It has been left as it is.`);
}
