import type { Frame } from '../../debugger/frame.ts';
import type { Region } from '../../memory/regions.ts';
import type { ExtentSource } from '../../protocol/extent.ts';
import type { Type } from '../type.ts';

/** A readable address that some value points at. */
export interface Place {
  frame: Frame;
  address: bigint;
  /** What the pointer's type says is there; undefined for `void *`, a register or a number. */
  pointee: Type | undefined;
  /** Undefined where the target has no memory map. */
  region: Region | undefined;
  /** Nobody asked about this address: it is being looked at for a row, as it will be again at every step. */
  isGlance: boolean;
}

/** An object that holds the address. */
export interface Finding {
  source: ExtentSource;
  start: bigint;
  end: bigint;
  exact: boolean;
  label: string;
  evidence: string;
  /** A heap block that the program has given back. */
  freed?: boolean;
  /** A member of the object that the first finding is. */
  isMember?: boolean;
}

/** Looks for one kind of evidence, and only reads. Its findings come best first. */
export type Finder = (place: Place) => Promise<Finding[]>;
