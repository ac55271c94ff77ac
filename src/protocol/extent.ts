import type { ByteOrder } from '../format/words.ts';

export const EXTENT_REQUEST = 'giantword/extent';

export interface ExtentArguments {
  expression: string;
  /** Defaults to the top frame of the thread that stopped last. */
  frameId?: number;
}

export type ExtentSource =
  'container' | 'register' | 'type' | 'symbol' | 'frame' | 'heap' | 'string' | 'mapping' | 'unknown';

/** One answer to "where does this value start, and how long is it?". */
export interface Reading {
  /** Works with `readMemory`: plain `0x…` for memory, opaque for a value with no address. */
  memoryReference: string;
  /** Bytes from there to the value's end. */
  length: number;
  source: ExtentSource;
  /** False for an upper bound or a guess. */
  exact: boolean;
  /** A few words that tell this reading from the others, such as "heap block" or "the pointer itself". */
  label: string;
  /** How the length is known, as a sentence for the user. */
  evidence: string;
  /** A heap block that the program has given back. */
  freed?: boolean;
  /** It may be a device, which a read can change. Read nothing around it. */
  isDevice?: boolean;
}

/** The best reading of a value, with the others that the user can switch to. */
export interface Extent extends Reading {
  type: string;
  byteOrder: ByteOrder;
  readings: Reading[];
}
