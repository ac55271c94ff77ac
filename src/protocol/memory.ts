// Requests that say what the bytes in a range of memory are.
import type { CellFormatName } from '../format/cells.ts';

export interface MemoryRange {
  /** As for `readMemory`. */
  memoryReference: string;
  offset: number;
  count: number;
}

/** Where an expression is evaluated. */
export interface InFrame {
  frameId?: number;
  /** From an earlier extent. While that frame lives, it takes the place of `frameId`. */
  owner?: FrameMark;
}

/** Names a frame from one stop to the next. */
export interface FrameMark {
  thread: number;
  function: string;
  /** Its caller's stack pointer. */
  end: string;
}

export const LABELS_REQUEST = 'giantword/labels';

export interface LabelsArguments extends MemoryRange, InFrame {
  /** The value on show. Its members or elements are named wherever they fall in the range. */
  expression?: string;
  /** Names from this type, laid over these bytes, take the place of any others there. */
  overlay?: Overlay;
}

export interface Overlay {
  /** In the frame's language, such as `struct header` or `float[16]`. */
  type: string;
  memoryReference: string;
  offset: number;
}

/** Names of the first kinds never overlap one another. The last kinds are spans that hold such names. */
export type LabelKind =
  'member' | 'element' | 'variable' | 'padding' | 'return' | 'saved' | 'header' | 'frame' | 'block';

/** What a part of a value holds. */
export interface Decoded {
  /** As a preview shows it. */
  value?: string;
  /** For `giantword/store`. */
  expression?: string;
  /** The format in which words of its own size would show it. */
  format?: CellFormatName;
  /** It is a pointer, whose address says little by itself. */
  isPointer?: boolean;
}

export interface Label extends Decoded {
  kind: LabelKind;
  /** Such as `at.x`, `[3]`, `count`, `return to main+42 at main.c:7`, `saved rbp`, `size`, `#1 main()` or `heap block, 296 bytes`. */
  name: string;
  type?: string;
  /** From the request's `memoryReference`. A label may begin before the range and end after it. */
  offset: number;
  length: number;
}

export interface LabelsReply {
  labels: Label[];
}

export const POINTERS_REQUEST = 'giantword/pointers';

/** The words of the range are counted from its start, in steps of the target's pointer size. */
export type PointersArguments = LabelsArguments;

export interface Pointer {
  /** From the request's `memoryReference`. */
  offset: number;
  length: number;
  /** What it reaches, then what the word there reaches, and so on for a few steps. Never empty. */
  chain: Hop[];
  /** The pointer with its type, where that is known. */
  expression?: string;
}

export interface Hop {
  address: string;
  /** Such as `table+8`, `buffer in main()`, `heap block+16`, `"some text"` or `[stack]`. */
  description: string;
}

export interface PointersReply {
  /** Only the words that hold a mapped address, and are not known to be numbers or padding. */
  pointers: Pointer[];
}

export const FIELDS_REQUEST = 'giantword/fields';

/** One level of the tree of fields that the labels of this range come from. */
export interface FieldsArguments extends LabelsArguments {
  /** The index of a field at each level above. */
  path: number[];
  /** The first field to give. Without it, the page is the one that holds the byte at `offset`. */
  start?: number;
}

export const FIELDS_IN_PAGE = 100;

export interface Field extends Decoded {
  index: number;
  name: string;
  type: string;
  /** From the request's `memoryReference`. */
  offset: number;
  length: number;
  hasFields: boolean;
}

export interface FieldsReply {
  fields: Field[];
  total: number;
}

export const STORE_REQUEST = 'giantword/store';

/** Sets a field from text in its own type, or some bytes of a value that has no address. It calls nothing. */
export interface StoreArguments extends InFrame {
  expression: string;
  text?: string;
  offset?: number;
  /** In Base64. */
  data?: string;
}

export const ZEROS_REQUEST = 'giantword/zeros';

/** Measures the run of zero bytes around an offset, looking at most `before` bytes back and `after` bytes on. */
export interface ZerosArguments {
  memoryReference: string;
  offset: number;
  before: number;
  after: number;
}

/** An unreadable byte ends a run. The adapter may stop short of a very long one's ends. */
export interface ZerosReply {
  before: number;
  after: number;
}
