// Requests behind the inspector's tools.
import type { ElementType } from '../format/elements.ts';
import type { ByteOrder } from '../format/words.ts';
import type { Job } from './jobs.ts';
import type { MemoryRange } from './memory.ts';

export const REGIONS_REQUEST = 'giantword/regions';

export interface MappedRegion {
  start: string;
  /** The first address after it. */
  end: string;
  /** As in `rw-p`; absent where GDB does not say. */
  permissions?: string;
  /** A file, a name such as `[heap]`, or empty. */
  name: string;
  /** On the region that holds the start of an ELF file. It is read from memory, so it is that of the file as loaded. */
  buildId?: string;
}

export interface RegionsReply {
  /** In address order; empty where the target has no memory map. */
  regions: MappedRegion[];
}

export const SEARCH_REQUEST = 'giantword/search';

/** The range itself, the mapped regions that it lies in, or every region that the program may read. */
export const SEARCH_SCOPES = ['value', 'region', 'all'] as const;
type SearchScope = (typeof SEARCH_SCOPES)[number];

export const MOST_HITS = 1000;

export type Sought =
  /** Hex digits in memory order, with `?` for any digit. */
  | { kind: 'bytes'; pattern: string }
  /** Aligned words that hold an address inside the range. */
  | { kind: 'pointers' };

export interface SearchArguments extends MemoryRange, Job {
  scope: SearchScope;
  sought: Sought;
}

export interface Hit extends MemoryRange {
  /** The name of the region that holds it, if it has one. */
  region?: string;
  /** The bytes from the hit on, as text. */
  preview: string;
}

export interface SearchReply {
  /** In address order. They may overlap. */
  hits: Hit[];
  /** There are more than `MOST_HITS`, and the search ended early. */
  isCapped: boolean;
  /** How many bytes were skipped. */
  unreadable: number;
}

export const PLOT_REQUEST = 'giantword/plot';

export const MOST_BUCKETS = 4096;

export interface PlotArguments extends MemoryRange, Job {
  element: ElementType;
  byteOrder?: ByteOrder;
  /** At most this many come back. */
  buckets: number;
}

/** The extremes of a run of elements, each with the index of the first element that has it. */
export interface Bucket {
  min: number;
  minAt: number;
  max: number;
  maxAt: number;
}

export interface PlotReply {
  elements: number;
  /** How many of them are unreadable, infinite or NaN. */
  gaps: number;
  /** Element `i` falls in bucket `floor(i * buckets.length / elements)`. One with nothing but gaps is null. */
  buckets: (Bucket | null)[];
}

export interface ToolRequests {
  [REGIONS_REQUEST]: { args: object; reply: RegionsReply };
  [SEARCH_REQUEST]: { args: SearchArguments; reply: SearchReply };
  [PLOT_REQUEST]: { args: PlotArguments; reply: PlotReply };
}
