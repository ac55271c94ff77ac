import type { ByteOrder } from '../format/words.ts';
import type { FrameMark, InFrame } from './memory.ts';

export const EXTENT_REQUEST = 'giantword/extent';

/** The frame defaults to the top one of the thread that stopped last. */
export interface ExtentArguments extends InFrame {
  expression: string;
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
  /** The length is no bound either: the value may be longer or shorter. */
  isGuess?: boolean;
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
  /** The frame whose variables the expression names, and whether that is another than the one asked about. */
  owner?: FrameMark;
  isInOtherFrame?: boolean;
  /** With `trackAllocations`, for a value that lies in a heap block. */
  allocated?: Trace;
  freedBy?: Trace;
  /** The address at which the heap around it stops adding up. */
  damagedAt?: string;
}

/** A call in the program. */
export interface CallSite {
  /** Its return address. */
  address: string;
  function?: string;
  path?: string;
  line?: number;
}

export interface Trace {
  /** The innermost call in the user's own code. */
  site: CallSite;
  /** Innermost first. */
  stack: CallSite[];
}
