// Requests that say what the bytes in a range of memory are.

export interface MemoryRange {
  /** As for `readMemory`. */
  memoryReference: string;
  offset: number;
  count: number;
}

export const LABELS_REQUEST = 'giantword/labels';

export interface LabelsArguments extends MemoryRange {
  frameId?: number;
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
export type LabelKind = 'member' | 'element' | 'variable' | 'padding' | 'return' | 'header' | 'frame' | 'block';

export interface Label {
  kind: LabelKind;
  /** Such as `at.x`, `[3]`, `count`, `return to main+42`, `size`, `#1 main()` or `heap block, 296 bytes`. */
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

/** The words of the range, counted from its start in steps of the target's pointer size. */
export interface PointersArguments extends MemoryRange {
  frameId?: number;
}

export interface Pointer {
  /** From the request's `memoryReference`. */
  offset: number;
  length: number;
  /** What it reaches, then what the word there reaches, and so on for a few steps. Never empty. */
  chain: Hop[];
}

export interface Hop {
  address: string;
  /** Such as `table+8`, `buffer in main()`, `heap block+16`, `"some text"` or `[stack]`. */
  description: string;
}

export interface PointersReply {
  /** Only the words that hold a mapped address. */
  pointers: Pointer[];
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
